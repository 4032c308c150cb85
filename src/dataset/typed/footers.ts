// Reads the footers of a table's Parquet files, one at a time, so that any number fits in memory.
import { InputError } from '../../base/errors.js';
import { shownPath, type Disk } from '../find/disk.js';
import { filesToOpen, type DataFile } from '../find/data-files.js';
import { readFooter } from '../store/footer.js';

/** One file's end, and the next one's start. */
const SEAM = 'PAR1PAR1';
/** Before a seam stand the last byte of a footer, which is 0, and that footer's length. */
const BEFORE_SEAM_BYTES = 5;
/** Less than a footer with one column and no rows takes. */
const LEAST_FOOTER_BYTES = 20;
const PIECE_BYTES = 1 << 20;

export interface Footers {
  rows: number;
  /** Its old dates are in the Julian calendar, which only Spark knows. */
  julian: boolean;
  /** One file for each set of columns and types. */
  examples: Set<DataFile>;
}

/** A file that comes before the last must fit in the bytes that the last one's footer does not explain. */
async function hasSeam(path: string, otherBytes: number, disk: Disk): Promise<boolean> {
  for (let offset = 0; offset < otherBytes; offset += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, otherBytes - offset) + BEFORE_SEAM_BYTES + SEAM.length;
    const piece = await disk.read(path, offset, length);
    for (let at = piece.indexOf(SEAM, BEFORE_SEAM_BYTES); at >= 0; at = piece.indexOf(SEAM, at + 1)) {
      const footerBytes = piece.readUInt32LE(at - 4);
      const isFooter = footerBytes >= LEAST_FOOTER_BYTES && footerBytes < offset + at;
      if (isFooter && piece[at - BEFORE_SEAM_BYTES] === 0) return true;
    }
  }
  return false;
}

/** Refuses a file that is cut short, and one that holds several, of which Spark would read one in silence. */
export async function readFooters(files: DataFile[], disk: Disk, signal: AbortSignal): Promise<Footers> {
  const bySchema = new Map<string, DataFile>();
  let [rows, julian] = [0, false];
  for (const file of filesToOpen(files, disk)) {
    signal.throwIfAborted();
    const { path, bytes } = file;
    const footer = await readFooter((offset, length) => disk.read(path, offset, length), bytes);
    if (!footer)
      throw new InputError(
        `${shownPath(path)} cannot be read: it does not end as a Parquet file does`,
        'Check that the file is whole.',
      );
    if (await hasSeam(path, footer.otherBytes, disk))
      throw new InputError(
        `${shownPath(path)} is several Parquet files that were joined end to end, and Spark would read only one`,
        'Give the folder of the files that it was made from. `cat` and `hdfs dfs -getmerge` cannot merge Parquet.',
      );
    rows += footer.rows;
    julian ||= footer.keys.some((key) => key.startsWith('org.apache.spark.legacy'));
    if (!bySchema.has(footer.schema)) bySchema.set(footer.schema, file);
  }
  return { rows, julian, examples: new Set(bySchema.values()) };
}
