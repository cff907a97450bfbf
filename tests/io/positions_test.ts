import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { InputError } from "scmimo";
import { loadPositions } from "scmimo/io";
import { testInFolder } from "./support.ts";

const SAVED = {
  "plain": "x,y\n10.5,20\n300,40.25\n",
  "Excel, UTF-8": "\ufeffUser,X (m),Y (m),Height (m)\r\nA,10.5,20,1.5\r\nB,300,40.25,\r\n,,,\r\n",
  "Excel, German": "sep=;\nx [m];y [m]\n10,5;20\n300;40,25\n",
  "Excel, Unicode": Buffer.from("\ufeffy_m\tx_m\r\n20\t10,5\r\n40,25\t300\r\n", "utf16le"),
  "pandas": ",Unnamed: 0,x,y\n0,0,10.5,20.0\n1,1,300.0,40.25\n",
  "pandas, to_string": "       x      y\n0   10.5  20.00\n1  300.0  40.25",
  "R, write.csv twice": '"","X","x","y"\n"1",1,10.5,20\n"2",2,300,40.25\n',
  "R, write.table": '"X..m." "Y..m."\n"1" 10.5 20\n"2" 300 40.25\n',
  "MATLAB, writematrix": "10.5,20\n300,40.25\n",
  "MATLAB, save -ascii": "   1.0500000e+01   2.0000000e+01\n   3.0000000e+02   4.0250000e+01\n",
  "NumPy": "# x y\n1.05e+01 2e+01\n3e+02 4.025e+01\n",
  "typed": "Users' x and y\n\nx (m)  y (m)\n% x and y, near\n10.5   20\n\n# far\n300    40.25\n",
  "a line of units": "xPos,yPos\nm,m\n10.5,20\n300,40.25\n",
  "joined": "x,y\n10.5,20\nx,y\n300,40.25\n",
  "remarks": 'note,x,y,bs_x\n"by the door,\nleft","10.5",20,1\n,300,40.25,2\n',
};

const REFUSED = [
  ["x (km),y (km)\n1,2\n", /line 1, .*"x\(km\)".*convert it to metres/],
  ["x (ft) y (ft)\n1 2\n", /line 1, .*convert it to metres/],
  ["x_m,y_mm\n1,2\n", /"y_mm".*convert it to metres/],
  ["x,y\nkm,km\n1,2\n", /line 2, has "km" in column "x"/],
  ["x,z\n1,2\n", /line 1, has no column y /],
  ["lat,lon\n1,2\n", /latitudes and longitudes/],
  ["48.137,11.575\n48.141,11.581\n", /degrees of latitude/],
  ["x,y\n0.06,0.11\n0.31,0.095\n", /or kilometres/],
  ["time,ue_id,x,y\n0,0,60,110\n0,1,310,95\n1,0,61,110\n", /is a track: lines 2 and 4/],
  ["t (s);x;y\n0;60;110\n1;61;110\n", /is a track: lines 2 and 3/],
  ["1,10,20\n2,30,40\n", /names its columns/],
  ["0,1\n10,20\n", /names its columns/],
  ["x,x_m,y\n1,2,3\n", /keep one/],
  ["x,y\n1,2\n\n3,\n", /line 4, has nothing in column "y"/],
  ["x,y\n#N/A,2\n", /line 2, has "#N\/A"/],
  ["x,y\n1,5,20\n", /line 2, has 3 cells/],
  ["id x y z\n1 20 30\n", /line 2, has 3 cells/],
  ["x\ty\n1,250\t20\n", /may group thousands/],
  ['x,y,note\n1,2,"a\n3,4,b\n', /line 2, has a stray quotation mark/],
  ["id,x,y\n1,2,3\nMean,2,3\n", /line 3, .*remove that row/],
  ["x,y\n", /no rows/],
  ["\n", /is empty/],
];

testInFolder("positions are read as people and their programs save them", async (place) => {
  for (const [name, content] of Object.entries(SAVED)) {
    const positions = await loadPositions({ file: place("users.csv", content) });
    assert.deepEqual(positions, [{ x: 10.5, y: 20 }, { x: 300, y: 40.25 }], name);
  }
});

testInFolder("a doubtful table of positions is refused, with the line and a fix", async (place) => {
  for (const [content, message] of REFUSED) {
    const loading = loadPositions({ file: place("users.csv", content) });
    await assert.rejects(loading, { name: InputError.name, message }, content);
  }
});

testInFolder(
  "a name such as #1 is a user, and a row that is commented out is not",
  async (place) => {
    for (
      const [content, xs] of [
        ["name,x,y\n#1,100,200\n#2,300,400\n# a remark\n#old,5,6\nlobby,30,40\n", [100, 300, 30]],
        ["id,x,y\n#1,100,200\n2,300,400\n", [300]],
        ["x,y\n#100,200\n300,400\n", [300]],
        ["time,id,x,y\n0,a,100,200\n7,b,300,400\n", [100, 300]],
        ["x (m),y (m)\n5,5\n5.5,5\n", [5, 5.5]],
      ]
    ) {
      const positions = await loadPositions({ file: place("users.csv", content) });
      assert.deepEqual(positions.map(({ x }) => x), xs, content);
    }
  },
);
