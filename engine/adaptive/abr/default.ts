export { throughputRule as defaultRule } from "./throughput.ts";
