// The types of polars.ts. A constant cannot carry a namespace's types, such as `pl.DataFrame`.
export { default } from "nodejs-polars";
