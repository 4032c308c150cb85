// jstat ships no types. This is the part of it that bench uses.
declare module 'jstat' {
  const jStat: {
    mean(values: readonly number[]): number;
    median(values: readonly number[]): number;
    variance(values: readonly number[], ofSample: true): number;
    studentt: {
      cdf(t: number, freedom: number): number;
      inv(probability: number, freedom: number): number;
    };
  };
  export default jStat;
}
