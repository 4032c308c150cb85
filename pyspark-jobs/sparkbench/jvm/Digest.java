package sparkbench;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.TreeMap;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.*;

/**
 * The digest of answers/digest.py, for a partition of a DataFrame. Both hash the text of `canonical` in
 * answers/values.py, so an RDD's digest and a stored one compare with this.
 * Spark's own compiler, Janino, builds it, and knows no generics or lambdas.
 */
public class Digest implements FlatMapFunction {
  private static final long MICROS_A_DAY = 86400000000L;

  private final StructField[] fields;
  private final boolean numbered;
  private final List keys;
  private final boolean[] blank;

  public Digest(StructType schema, boolean numbered, List keys, List blank) {
    this.fields = schema.fields();
    this.numbered = numbered;
    this.keys = keys;
    this.blank = new boolean[fields.length];
    for (int at = 0; at < fields.length; at++) this.blank[at] = blank.contains(Integer.valueOf(at));
  }

  /** Takes rows, with their positions if they are numbered, and gives one line for them all. */
  public Iterator call(Object partition) {
    Part part = new Part(fields.length + keys.size() + 2);
    long count = 0;
    boolean hasValue = false;
    for (Iterator rows = (Iterator) partition; rows.hasNext(); count++) {
      Object next = rows.next();
      InternalRow row = (InternalRow) (numbered ? ((scala.Tuple2) next)._1() : next);
      String position = numbered ? ((scala.Tuple2) next)._2().toString() : null;
      if (numbered && keys.isEmpty()) part.addText(position);
      for (int at = 0; at < fields.length; at++) {
        if (blank[at]) part.addText("None");
        else part.addValue(row, at, fields[at].dataType());
        hasValue = hasValue || !(blank[at] || row.isNullAt(at));
      }
      part.endRow();
      if (keys.isEmpty()) continue;
      part.addText("'row'");
      part.addText(position);
      for (int key = 0; key < keys.size(); key++) {
        int at = ((Integer) keys.get(key)).intValue();
        if (at < fields.length) part.addValue(row, at, fields[at].dataType());
        else part.addText("None");
      }
      part.endRow();
    }
    return Collections.singletonList(count + ";" + hasValue + ";" + part).iterator();
  }

  /** ASCII text, kept as the bytes that are hashed. */
  static class Ascii {
    byte[] bytes = new byte[1024];
    int length;

    /** Leaves room to pad the last block. */
    private void reserve(int more) {
      int needed = length + more + Blake2b.BLOCK;
      if (needed > bytes.length) bytes = Arrays.copyOf(bytes, Math.max(needed, bytes.length * 2));
    }

    void add(byte[] from, int start, int end) {
      reserve(end - start);
      System.arraycopy(from, start, bytes, length, end - start);
      length += end - start;
    }

    void add(char letter) {
      reserve(1);
      bytes[length++] = (byte) letter;
    }

    void add(String text) {
      reserve(text.length());
      text.getBytes(0, text.length(), bytes, length);
      length += text.length();
    }

    void addWhole(long number) {
      reserve(20);
      length = NumberOutput.outputLong(number, bytes, length);
    }

    void addDigits(int number, int width) {
      reserve(width);
      for (int at = length + width - 1; at >= length; at--) {
        bytes[at] = (byte) ('0' + number % 10);
        number /= 10;
      }
      length += width;
    }

    public String toString() {
      return new String(bytes, 0, length, StandardCharsets.US_ASCII);
    }
  }

  /** Writes values twice: exactly, and with a mark in place of each finite float. */
  static class Text {
    final Ascii exact = new Ascii();
    final Ascii rest = new Ascii();
    /** How much of `exact` is in `rest`. */
    int copied;
    boolean hasFloat;
    double sum;
    double magnitude;

    void catchUp() {
      rest.add(exact.bytes, copied, exact.length);
      copied = exact.length;
    }

    void value(SpecializedGetters from, int at, DataType type) {
      if (from.isNullAt(at)) exact.add("None");
      else if (type instanceof LongType) exact.addWhole(from.getLong(at));
      else if (type instanceof IntegerType) exact.addWhole((long) from.getInt(at));
      else if (type instanceof StringType) string(from.getUTF8String(at).getBytes());
      else if (type instanceof DoubleType) number(from.getDouble(at));
      else if (type instanceof FloatType) number((double) from.getFloat(at));
      else if (type instanceof ShortType) exact.addWhole((long) from.getShort(at));
      else if (type instanceof ByteType) exact.addWhole((long) from.getByte(at));
      else if (type instanceof BooleanType) exact.add(from.getBoolean(at) ? "True" : "False");
      else if (type instanceof BinaryType) bytes(from.getBinary(at));
      else if (type instanceof DateType) date((long) from.getInt(at));
      else if (type instanceof TimestampType || type instanceof TimestampNTZType) moment(from.getLong(at));
      else if (type instanceof DecimalType) {
        DecimalType decimal = (DecimalType) type;
        exact.add(plain(from.getDecimal(at, decimal.precision(), decimal.scale()).toJavaBigDecimal()));
      } else if (type instanceof ArrayType) list(from.getArray(at), ((ArrayType) type).elementType());
      else if (type instanceof MapType) map(from.getMap(at), (MapType) type);
      else struct(from, at, ((StructType) type).fields());
    }

    static String plain(BigDecimal number) {
      return number.stripTrailingZeros().toPlainString();
    }

    void number(double number) {
      if (Double.isNaN(number) || Double.isInfinite(number)) {
        exact.add(Double.isNaN(number) ? "nan" : number > 0 ? "inf" : "-inf");
        return;
      }
      hasFloat = true;
      sum += number;
      magnitude += Math.abs(number);
      catchUp();
      rest.add('#');
      if (number != Math.rint(number)) {
        // The fewest digits, as Python writes them. Before Java 19, Double.toString can give more.
        String text = NumberOutput.toString(number, true);
        exact.add(text.indexOf('E') < 0 ? text : plain(new BigDecimal(text)));
      } else if (Math.abs(number) < 1e18) exact.addWhole((long) number);
      else exact.add(plain(new BigDecimal(number)));
      copied = exact.length;
    }

    private void startDate(long epochDay) {
      LocalDate day = LocalDate.ofEpochDay(epochDay);
      exact.add('\'');
      if (day.getYear() < 0 || day.getYear() > 9999) {
        exact.add(day.toString());
        return;
      }
      exact.addDigits(day.getYear(), 4);
      part('-', day.getMonthValue());
      part('-', day.getDayOfMonth());
    }

    private void part(char mark, int number) {
      exact.add(mark);
      exact.addDigits(number, 2);
    }

    void date(long epochDay) {
      startDate(epochDay);
      exact.add('\'');
    }

    void moment(long micros) {
      long inDay = Math.floorMod(micros, MICROS_A_DAY);
      int seconds = (int) (inDay / 1000000);
      startDate(Math.floorDiv(micros, MICROS_A_DAY));
      part(' ', seconds / 3600);
      part(':', seconds / 60 % 60);
      part(':', seconds % 60);
      if (inDay % 1000000 > 0) {
        exact.add('.');
        exact.addDigits((int) (inDay % 1000000), 6);
        while (exact.bytes[exact.length - 1] == '0') exact.length--;
      }
      exact.add('\'');
    }

    static boolean needsNoEscape(byte[] raw) {
      for (int at = 0; at < raw.length; at++) {
        if (raw[at] < 0x20 || raw[at] == 0x7f || raw[at] == '\'' || raw[at] == '\\') return false;
      }
      return true;
    }

    void string(byte[] raw) {
      if (needsNoEscape(raw)) {
        exact.add('\'');
        exact.add(raw, 0, raw.length);
        exact.add('\'');
        return;
      }
      String text = new String(raw, StandardCharsets.UTF_8);
      boolean isUtf8 = text.indexOf(0xfffd) < 0 || Arrays.equals(raw, text.getBytes(StandardCharsets.UTF_8));
      if (isUtf8) quoted(text);
      else bytes(raw);
    }

    void bytes(byte[] raw) {
      exact.add("b");
      quoted(new String(raw, StandardCharsets.ISO_8859_1));
    }

    /** As Python's ascii() writes text. */
    void quoted(String text) {
      char quote = text.indexOf('\'') >= 0 && text.indexOf('"') < 0 ? '"' : '\'';
      StringBuilder out = new StringBuilder(text.length() + 2).append(quote);
      for (int at = 0; at < text.length(); ) {
        int point = text.codePointAt(at);
        at += Character.charCount(point);
        if (point == quote || point == '\\') out.append('\\').append((char) point);
        else if (point >= 0x20 && point < 0x7f) out.append((char) point);
        else if (point == '\n') out.append("\\n");
        else if (point == '\r') out.append("\\r");
        else if (point == '\t') out.append("\\t");
        else {
          int width = point < 0x100 ? 2 : point < 0x10000 ? 4 : 8;
          out.append('\\').append(width == 2 ? 'x' : width == 4 ? 'u' : 'U');
          for (int digit = width - 1; digit >= 0; digit--) {
            out.append(Character.forDigit(point >> 4 * digit & 15, 16));
          }
        }
      }
      exact.add(out.append(quote).toString());
    }

    void list(ArrayData items, DataType type) {
      exact.add("[");
      for (int at = 0; at < items.numElements(); at++) {
        if (at > 0) exact.add(",");
        value(items, at, type);
      }
      exact.add("]");
    }

    void struct(SpecializedGetters from, int place, StructField[] members) {
      InternalRow row = from.getStruct(place, members.length);
      exact.add("[");
      for (int at = 0; at < members.length; at++) {
        if (at > 0) exact.add(",");
        value(row, at, members[at].dataType());
      }
      exact.add("]");
    }

    void map(MapData entries, MapType type) {
      TreeMap byKey = new TreeMap();
      for (int at = 0; at < entries.numElements(); at++) {
        Text key = new Text();
        key.value(entries.keyArray(), at, type.keyType());
        byKey.put(key.exact.toString(), Integer.valueOf(at));
      }
      List order = new ArrayList(byKey.values());
      exact.add("{");
      for (int entry = 0; entry < order.size(); entry++) {
        int at = ((Integer) order.get(entry)).intValue();
        exact.add(entry > 0 ? ",[" : "[");
        value(entries.keyArray(), at, type.keyType());
        exact.add(",");
        value(entries.valueArray(), at, type.valueType());
        exact.add("]");
      }
      exact.add("}");
    }
  }

  /** The sums of rows' hashes, and of their floats. */
  static class Part {
    private final Text text = new Text();
    private final Blake2b hash = new Blake2b();
    private final long[] exact = new long[2];
    private final long[] rest = new long[2];
    private final double[] rowSums;
    private final double[] rowMagnitudes;
    private final double[] sums;
    private final double[] magnitudes;
    private int column;
    private int width;

    Part(int mostColumns) {
      rowSums = new double[mostColumns];
      rowMagnitudes = new double[mostColumns];
      sums = new double[mostColumns];
      magnitudes = new double[mostColumns];
    }

    private void startColumn() {
      if (column > 0) text.exact.add(',');
      text.sum = 0;
      text.magnitude = 0;
    }

    private void endColumn() {
      rowSums[column] = text.sum;
      rowMagnitudes[column++] = text.magnitude;
    }

    void addText(String canonical) {
      startColumn();
      text.exact.add(canonical);
      endColumn();
    }

    void addValue(InternalRow row, int at, DataType type) {
      startColumn();
      text.value(row, at, type);
      endColumn();
    }

    void endRow() {
      text.catchUp();
      hash.of(text.rest);
      hash.addTo(rest);
      if (text.hasFloat) {
        double weight = 1 + (double) (hash.high >>> 11) / (double) (1L << 53);
        for (int at = 0; at < column; at++) {
          sums[at] += weight * rowSums[at];
          magnitudes[at] += weight * rowMagnitudes[at];
        }
        hash.of(text.exact);
      }
      hash.addTo(exact);
      width = Math.max(width, column);
      column = 0;
      text.hasFloat = false;
      text.exact.length = 0;
      text.rest.length = 0;
      text.copied = 0;
    }

    private static String hex(long[] sum) {
      return String.format("%016x%016x", new Object[] {Long.valueOf(sum[0]), Long.valueOf(sum[1])});
    }

    public String toString() {
      String floats = Arrays.toString(Arrays.copyOf(sums, width));
      return hex(exact) + ";" + hex(rest) + ";" + floats + ";" + Arrays.toString(Arrays.copyOf(magnitudes, width));
    }
  }

  /** BLAKE2b (RFC 7693) with a 16-byte result, which neither Java nor Spark has. */
  static class Blake2b {
    private static final long[] START = {
      0x6a09e667f3bcc908L, 0xbb67ae8584caa73bL, 0x3c6ef372fe94f82bL, 0xa54ff53a5f1d36f1L,
      0x510e527fade682d1L, 0x9b05688c2b3e6c1fL, 0x1f83d9abfb41bd6bL, 0x5be0cd19137e2179L
    };
    // For each of the 12 rounds, the order in which it takes a block's 16 words.
    private static final byte[] ORDER = order(
        "0123456789abcdef" + "ea489fd61c02b753" + "b8c052fdae367194" + "7931dcbe265a40f8"
        + "905724afe1bc683d" + "2c6a0b834d75fe19" + "c51fed4a0763928b" + "db7ec13950f4862a"
        + "6fe9b308c2d714a5" + "a2847615fb9e3cd0" + "0123456789abcdef" + "ea489fd61c02b753");
    static final int BLOCK = 128;

    private final long[] state = new long[8];
    private final long[] words = new long[16];
    long high;
    long low;

    private static byte[] order(String hex) {
      byte[] order = new byte[hex.length()];
      for (int at = 0; at < order.length; at++) order[at] = (byte) Character.digit(hex.charAt(at), 16);
      return order;
    }

    void of(Ascii text) {
      System.arraycopy(START, 0, state, 0, 8);
      state[0] ^= 0x01010010L;
      Arrays.fill(text.bytes, text.length, text.length + BLOCK, (byte) 0);
      ByteBuffer blocks = ByteBuffer.wrap(text.bytes).order(ByteOrder.LITTLE_ENDIAN);
      int done = 0;
      do {
        for (int at = 0; at < 16; at++) words[at] = blocks.getLong(done + 8 * at);
        done = Math.min(done + BLOCK, text.length);
        compress(done, done == text.length);
      } while (done < text.length);
      high = Long.reverseBytes(state[0]);
      low = Long.reverseBytes(state[1]);
    }

    void addTo(long[] sum) {
      sum[1] += low;
      sum[0] += high + (Long.compareUnsigned(sum[1], low) < 0 ? 1L : 0L);
    }

    private static long right(long word, int bits) {
      return Long.rotateRight(word, bits);
    }

    /** The RFC's G is written out, since locals are much faster here than an array. */
    private void compress(int bytesSoFar, boolean last) {
      long v0 = state[0], v1 = state[1], v2 = state[2], v3 = state[3];
      long v4 = state[4], v5 = state[5], v6 = state[6], v7 = state[7];
      long v8 = START[0], v9 = START[1], va = START[2], vb = START[3];
      long vc = START[4] ^ bytesSoFar, vd = START[5], ve = last ? ~START[6] : START[6], vf = START[7];
      for (int next = 0; next < ORDER.length; next += 16) {
        v0 += v4 + words[ORDER[next + 0]]; vc = right(vc ^ v0, 32); v8 += vc; v4 = right(v4 ^ v8, 24);
        v0 += v4 + words[ORDER[next + 1]]; vc = right(vc ^ v0, 16); v8 += vc; v4 = right(v4 ^ v8, 63);
        v1 += v5 + words[ORDER[next + 2]]; vd = right(vd ^ v1, 32); v9 += vd; v5 = right(v5 ^ v9, 24);
        v1 += v5 + words[ORDER[next + 3]]; vd = right(vd ^ v1, 16); v9 += vd; v5 = right(v5 ^ v9, 63);
        v2 += v6 + words[ORDER[next + 4]]; ve = right(ve ^ v2, 32); va += ve; v6 = right(v6 ^ va, 24);
        v2 += v6 + words[ORDER[next + 5]]; ve = right(ve ^ v2, 16); va += ve; v6 = right(v6 ^ va, 63);
        v3 += v7 + words[ORDER[next + 6]]; vf = right(vf ^ v3, 32); vb += vf; v7 = right(v7 ^ vb, 24);
        v3 += v7 + words[ORDER[next + 7]]; vf = right(vf ^ v3, 16); vb += vf; v7 = right(v7 ^ vb, 63);
        v0 += v5 + words[ORDER[next + 8]]; vf = right(vf ^ v0, 32); va += vf; v5 = right(v5 ^ va, 24);
        v0 += v5 + words[ORDER[next + 9]]; vf = right(vf ^ v0, 16); va += vf; v5 = right(v5 ^ va, 63);
        v1 += v6 + words[ORDER[next + 10]]; vc = right(vc ^ v1, 32); vb += vc; v6 = right(v6 ^ vb, 24);
        v1 += v6 + words[ORDER[next + 11]]; vc = right(vc ^ v1, 16); vb += vc; v6 = right(v6 ^ vb, 63);
        v2 += v7 + words[ORDER[next + 12]]; vd = right(vd ^ v2, 32); v8 += vd; v7 = right(v7 ^ v8, 24);
        v2 += v7 + words[ORDER[next + 13]]; vd = right(vd ^ v2, 16); v8 += vd; v7 = right(v7 ^ v8, 63);
        v3 += v4 + words[ORDER[next + 14]]; ve = right(ve ^ v3, 32); v9 += ve; v4 = right(v4 ^ v9, 24);
        v3 += v4 + words[ORDER[next + 15]]; ve = right(ve ^ v3, 16); v9 += ve; v4 = right(v4 ^ v9, 63);
      }
      state[0] ^= v0 ^ v8; state[1] ^= v1 ^ v9; state[2] ^= v2 ^ va; state[3] ^= v3 ^ vb;
      state[4] ^= v4 ^ vc; state[5] ^= v5 ^ vd; state[6] ^= v6 ^ ve; state[7] ^= v7 ^ vf;
    }
  }
}
