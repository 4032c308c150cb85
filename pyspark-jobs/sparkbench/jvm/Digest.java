package sparkbench;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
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

  /** Writes values twice: exactly, and with a mark in place of each finite float. */
  static class Text {
    final StringBuilder exact = new StringBuilder();
    final StringBuilder rest = new StringBuilder();
    boolean hasFloat;
    double sum;
    double magnitude;

    void both(String text) {
      exact.append(text);
      rest.append(text);
    }

    void value(SpecializedGetters from, int at, DataType type) {
      if (from.isNullAt(at)) both("None");
      else if (type instanceof LongType) both(Long.toString(from.getLong(at)));
      else if (type instanceof IntegerType) both(Integer.toString(from.getInt(at)));
      else if (type instanceof StringType) string(from.getUTF8String(at).getBytes());
      else if (type instanceof DoubleType) number(from.getDouble(at));
      else if (type instanceof FloatType) number((double) from.getFloat(at));
      else if (type instanceof ShortType) both(Short.toString(from.getShort(at)));
      else if (type instanceof ByteType) both(Byte.toString(from.getByte(at)));
      else if (type instanceof BooleanType) both(from.getBoolean(at) ? "True" : "False");
      else if (type instanceof BinaryType) bytes(from.getBinary(at));
      else if (type instanceof DateType) both("'" + LocalDate.ofEpochDay((long) from.getInt(at)) + "'");
      else if (type instanceof TimestampType || type instanceof TimestampNTZType) moment(from.getLong(at));
      else if (type instanceof DecimalType) {
        DecimalType decimal = (DecimalType) type;
        both(plain(from.getDecimal(at, decimal.precision(), decimal.scale()).toJavaBigDecimal()));
      } else if (type instanceof ArrayType) list(from.getArray(at), ((ArrayType) type).elementType());
      else if (type instanceof MapType) map(from.getMap(at), (MapType) type);
      else struct(from, at, ((StructType) type).fields());
    }

    static String plain(BigDecimal number) {
      return number.stripTrailingZeros().toPlainString();
    }

    void number(double number) {
      if (Double.isNaN(number) || Double.isInfinite(number)) {
        both(Double.isNaN(number) ? "nan" : number > 0 ? "inf" : "-inf");
        return;
      }
      hasFloat = true;
      sum += number;
      magnitude += Math.abs(number);
      rest.append('#');
      if (number == Math.rint(number)) {
        exact.append(Math.abs(number) < 1e18 ? Long.toString((long) number) : plain(new BigDecimal(number)));
        return;
      }
      // The fewest digits, as Python writes them. Before Java 19, Double.toString can give more.
      String text = NumberOutput.toString(number, true);
      exact.append(text.indexOf('E') < 0 ? text : plain(new BigDecimal(text)));
    }

    void moment(long micros) {
      long inDay = Math.floorMod(micros, MICROS_A_DAY);
      long seconds = inDay / 1000000;
      StringBuilder text = new StringBuilder("'");
      text.append(LocalDate.ofEpochDay(Math.floorDiv(micros, MICROS_A_DAY)));
      digits(text.append(' '), seconds / 3600, 100);
      digits(text.append(':'), seconds / 60 % 60, 100);
      digits(text.append(':'), seconds % 60, 100);
      if (inDay % 1000000 > 0) {
        digits(text.append('.'), inDay % 1000000, 1000000);
        while (text.charAt(text.length() - 1) == '0') text.setLength(text.length() - 1);
      }
      both(text.append('\'').toString());
    }

    static void digits(StringBuilder text, long number, long limit) {
      text.append(Long.toString(limit + number).substring(1));
    }

    void string(byte[] raw) {
      String text = new String(raw, StandardCharsets.UTF_8);
      boolean isUtf8 = text.indexOf(0xfffd) < 0 || Arrays.equals(raw, text.getBytes(StandardCharsets.UTF_8));
      if (isUtf8) quoted(text);
      else bytes(raw);
    }

    void bytes(byte[] raw) {
      both("b");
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
      both(out.append(quote).toString());
    }

    void list(ArrayData items, DataType type) {
      both("[");
      for (int at = 0; at < items.numElements(); at++) {
        if (at > 0) both(",");
        value(items, at, type);
      }
      both("]");
    }

    void struct(SpecializedGetters from, int place, StructField[] members) {
      InternalRow row = from.getStruct(place, members.length);
      both("[");
      for (int at = 0; at < members.length; at++) {
        if (at > 0) both(",");
        value(row, at, members[at].dataType());
      }
      both("]");
    }

    void map(MapData entries, MapType type) {
      TreeMap byKey = new TreeMap();
      for (int at = 0; at < entries.numElements(); at++) {
        Text key = new Text();
        key.value(entries.keyArray(), at, type.keyType());
        byKey.put(key.exact.toString(), Integer.valueOf(at));
      }
      List order = new ArrayList(byKey.values());
      both("{");
      for (int entry = 0; entry < order.size(); entry++) {
        int at = ((Integer) order.get(entry)).intValue();
        both(entry > 0 ? ",[" : "[");
        value(entries.keyArray(), at, type.keyType());
        both(",");
        value(entries.valueArray(), at, type.valueType());
        both("]");
      }
      both("}");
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
      if (column > 0) text.both(",");
      text.sum = 0;
      text.magnitude = 0;
    }

    private void endColumn() {
      rowSums[column] = text.sum;
      rowMagnitudes[column++] = text.magnitude;
    }

    void addText(String canonical) {
      startColumn();
      text.both(canonical);
      endColumn();
    }

    void addValue(InternalRow row, int at, DataType type) {
      startColumn();
      text.value(row, at, type);
      endColumn();
    }

    void endRow() {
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
      text.exact.setLength(0);
      text.rest.setLength(0);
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
    private static final int BLOCK = 128;

    private final long[] state = new long[8];
    private final long[] words = new long[16];
    private final long[] work = new long[16];
    long high;
    long low;

    private static byte[] order(String hex) {
      byte[] order = new byte[hex.length()];
      for (int at = 0; at < order.length; at++) order[at] = (byte) Character.digit(hex.charAt(at), 16);
      return order;
    }

    /** `text` is ASCII. */
    void of(StringBuilder text) {
      System.arraycopy(START, 0, state, 0, 8);
      state[0] ^= 0x01010010L;
      int done = 0;
      do {
        int size = Math.min(BLOCK, text.length() - done);
        Arrays.fill(words, 0L);
        for (int at = 0; at < size; at++) words[at >> 3] |= (long) text.charAt(done + at) << 8 * (at & 7);
        done += size;
        compress(done, done == text.length());
      } while (done < text.length());
      high = Long.reverseBytes(state[0]);
      low = Long.reverseBytes(state[1]);
    }

    void addTo(long[] sum) {
      sum[1] += low;
      sum[0] += high + (Long.compareUnsigned(sum[1], low) < 0 ? 1L : 0L);
    }

    private void compress(int bytesSoFar, boolean last) {
      System.arraycopy(state, 0, work, 0, 8);
      System.arraycopy(START, 0, work, 8, 8);
      work[12] ^= (long) bytesSoFar;
      if (last) work[14] = ~work[14];
      for (int next = 0; next < ORDER.length; next += 16) {
        mix(0, 4, 8, 12, next);
        mix(1, 5, 9, 13, next + 2);
        mix(2, 6, 10, 14, next + 4);
        mix(3, 7, 11, 15, next + 6);
        mix(0, 5, 10, 15, next + 8);
        mix(1, 6, 11, 12, next + 10);
        mix(2, 7, 8, 13, next + 12);
        mix(3, 4, 9, 14, next + 14);
      }
      for (int at = 0; at < 8; at++) state[at] ^= work[at] ^ work[at + 8];
    }

    private void mix(int first, int second, int third, int fourth, int next) {
      long b = work[second];
      long a = work[first] + b + words[ORDER[next]];
      long d = Long.rotateRight(work[fourth] ^ a, 32);
      long c = work[third] + d;
      b = Long.rotateRight(b ^ c, 24);
      a += b + words[ORDER[next + 1]];
      d = Long.rotateRight(d ^ a, 16);
      c += d;
      work[first] = a;
      work[second] = Long.rotateRight(b ^ c, 63);
      work[third] = c;
      work[fourth] = d;
    }
  }
}
