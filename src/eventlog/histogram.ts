const BUCKETS_PER_E = 50;

/** Finds a median to within 1%, in space that does not grow with the number of values. */
export class Histogram {
  private readonly counts = new Map<number, number>();
  private size = 0;

  add(value: number): void {
    const bucket = value < 1 ? -1 : Math.round(Math.log(value) * BUCKETS_PER_E);
    this.counts.set(bucket, (this.counts.get(bucket) ?? 0) + 1);
    this.size++;
  }

  /** The upper of the two middle values, if there are two. 0 if it is empty. */
  median(): number {
    let seen = 0;
    for (const [bucket, count] of [...this.counts].sort(([a], [b]) => a - b)) {
      seen += count;
      if (seen * 2 > this.size) return bucket < 0 ? 0 : Math.round(Math.exp(bucket / BUCKETS_PER_E));
    }
    return 0;
  }
}
