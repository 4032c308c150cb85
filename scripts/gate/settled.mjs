/** Whether a cell of results.json is faster or slower than its query's fastest, or bounded within 15% of it. */
export function isSettled({ versus: { verdict, low, high } }) {
  return verdict === 'faster' || verdict === 'slower' || (low >= 1 / 1.15 && high <= 1.15);
}
