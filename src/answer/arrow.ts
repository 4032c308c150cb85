import { readFile } from 'node:fs/promises';
import { DataType, Precision, tableFromIPC, type Data } from 'apache-arrow';
import { errorMessage, InputError } from '../base/errors.js';
import { sum } from '../base/lists.js';
import { displayPath } from '../base/paths.js';
import { unmasked } from '../base/scrub.js';
import type { RowList, Value } from './types.js';
import { exact } from './value.js';

type Reader = (index: number) => Value;

function decimalAt(words: Uint32Array, scale: number): Value {
  const bits = words.reduceRight((high, word) => (high << 32n) | BigInt(word), 0n);
  const unscaled = BigInt.asIntN(words.length * 32, bits);
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  const number = exact(`${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`);
  return scale > 0 ? { ...number, decimal: true } : number;
}

// Arrow's own getters round decimals and lose repeated field names.
function presentReader(data: Data): Reader {
  const type: DataType = data.type;
  const children = data.children.map(reader);
  const offsets = data.valueOffsets as Int32Array;
  if (DataType.isUnion(type)) return (at) => children[(data.typeIds as Int8Array)[at] ?? 0]?.(at) ?? null;
  if (DataType.isStruct(type)) {
    const names = type.children.map(({ name }) => name);
    return (at) => ({ names, values: children.map((child) => child(at)) });
  }
  if (DataType.isList(type)) {
    const range = <T>(at: number, item: (index: number) => T): T[] =>
      Array.from({ length: (offsets[at + 1] ?? 0) - (offsets[at] ?? 0) }, (_, n) =>
        item((offsets[at] ?? 0) + n),
      );
    if (type.valueField.name !== 'entries') return (at) => range(at, children[0] as Reader);
    const [key, item] = data.children[0]?.children.map(reader) as [Reader, Reader];
    return (at) => ({ entries: range(at, (index) => [key(index), item(index)]) });
  }
  if (DataType.isDecimal(type)) {
    const words = data.values as Uint32Array;
    return (at) => decimalAt(words.subarray(at * data.stride, (at + 1) * data.stride), type.scale);
  }
  if (DataType.isInt(type)) {
    const whole = data.values as BigInt64Array;
    const halves = new Int32Array(whole.buffer, whole.byteOffset, 2 * whole.length);
    // Most fit in their lower half, which is much quicker to write out.
    return (at) => {
      const low = halves[2 * at] ?? 0;
      return { exact: String(halves[2 * at + 1] === low >> 31 ? low : whole[at]) };
    };
  }
  if (DataType.isFloat(type)) {
    const floats = data.values as Float64Array | Float32Array;
    return type.precision === Precision.SINGLE
      ? (at) => ({ single: floats[at] ?? NaN })
      : (at) => floats[at] ?? null;
  }
  const bytes = data.values as Uint8Array;
  if (DataType.isBool(type)) return (at) => (((bytes[at >> 3] ?? 0) >> (at & 7)) & 1) === 1;
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (DataType.isUtf8(type)) return (at) => buffer.toString('utf8', offsets[at], offsets[at + 1]);
  // answers/arrow.py marks a timestamp by this type of text.
  if (DataType.isLargeUtf8(type))
    return (at) => ({ moment: buffer.toString('utf8', Number(offsets[at]), Number(offsets[at + 1])) });
  return (at) => bytes.subarray(offsets[at], offsets[at + 1]);
}

function reader(data: Data): Reader {
  const present = presentReader(data);
  return DataType.isUnion(data.type) || data.nullCount === 0
    ? present
    : (at) => (data.getValid(at) ? present(at) : null);
}

/** The rows of an answer that a job wrote. */
export async function readArrow(path: string): Promise<RowList> {
  try {
    const batches = tableFromIPC(unmasked(await readFile(path))).batches.map(({ data, numRows }) => ({
      columns: data.children.map(reader),
      numRows,
    }));
    return {
      length: sum(batches.map(({ numRows }) => numRows)),
      at(index) {
        let at = index;
        for (const { columns, numRows } of batches) {
          if (at < numRows) return columns.map((column) => column(at));
          at -= numRows;
        }
        return undefined;
      },
    };
  } catch (error) {
    throw new InputError(
      `${displayPath(path)}: this answer cannot be read (${errorMessage(error)})`,
      'Copy the whole run folder, with its answers folder.',
    );
  }
}
