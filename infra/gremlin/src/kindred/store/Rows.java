package kindred.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.Date;
import kindred.graph.CompactEdge;
import kindred.graph.CompactGraph;
import kindred.graph.Item;

/**
 * An element as bytes: `V` or `E`, id, label, an edge's two vertex ids, a count, then keys and values in
 * turn. Each of these but the first is a tag and its data. A row of zeros holds nothing.
 */
final class Rows {
  private ByteBuffer buffer = ByteBuffer.allocate(1 << 12);

  byte[] write(Item item) {
    buffer.clear();
    buffer.put((byte) (item instanceof CompactEdge ? 'E' : 'V'));
    writeValue(item.id());
    writeValue(item.label());
    if (item instanceof CompactEdge edge) {
      writeValue(edge.outVertex().id());
      writeValue(edge.inVertex().id());
    }
    writeValue(item.pairs().length);
    for (Object each : item.pairs()) writeValue(each);
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  private void writeValue(Object value) {
    if (value instanceof String text) writeText(text);
    else if (value instanceof Boolean truth) tag(truth ? 'T' : 'F', 0);
    else if (value instanceof Integer number) tag('i', 4).putInt(number);
    else if (value instanceof Long number) tag('l', 8).putLong(number);
    else if (value instanceof Double number) tag('d', 8).putDouble(number);
    else if (value instanceof Date date) tag('D', 8).putLong(date.getTime());
    else if (value instanceof Float number) tag('f', 4).putFloat(number);
    else if (value instanceof Short number) tag('h', 2).putShort(number);
    else if (value instanceof Byte number) tag('b', 1).put(number);
    else {
      tag('O', 0);
      writeText(((OffsetDateTime) value).toString());
    }
  }

  private void writeText(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    // UTF-8 turns half of a surrogate pair into "?", which could make two ids one.
    if (holdsQuestionMark(bytes) && !text.equals(new String(bytes, UTF_8))) {
      tag('u', 4 + 2 * text.length()).putInt(text.length());
      for (char unit : text.toCharArray()) buffer.putChar(unit);
    } else if (bytes.length <= Byte.MAX_VALUE) {
      tag('s', 1 + bytes.length).put((byte) bytes.length).put(bytes);
    } else {
      tag('S', 4 + bytes.length).putInt(bytes.length).put(bytes);
    }
  }

  private static boolean holdsQuestionMark(byte[] bytes) {
    for (byte each : bytes) if (each == '?') return true;
    return false;
  }

  /** Also makes room for the data. */
  private ByteBuffer tag(char tag, int size) {
    if (buffer.remaining() <= size) buffer = ByteBuffer.allocate(2 * buffer.capacity() + size).put(buffer.flip());
    return buffer.put((byte) tag);
  }

  /** Puts the row's element into the graph. Returns null for a blank row. */
  static Item restore(byte[] row, CompactGraph graph) {
    ByteBuffer bytes = ByteBuffer.wrap(row);
    byte kind = bytes.get();
    if (kind == 0) return null;
    String id = (String) readValue(bytes);
    String label = (String) readValue(bytes);
    if (kind == 'V') return graph.restoreVertex(id, label, readPairs(bytes));
    return graph.restoreEdge(id, label, (String) readValue(bytes), (String) readValue(bytes), readPairs(bytes));
  }

  private static Object[] readPairs(ByteBuffer bytes) {
    Object[] pairs = new Object[(Integer) readValue(bytes)];
    for (int at = 0; at < pairs.length; at++) pairs[at] = readValue(bytes);
    return pairs;
  }

  private static Object readValue(ByteBuffer bytes) {
    return switch (bytes.get()) {
      case 's' -> readText(bytes, bytes.get());
      case 'S' -> readText(bytes, bytes.getInt());
      case 'u' -> readUnits(bytes);
      case 'T' -> true;
      case 'F' -> false;
      case 'i' -> bytes.getInt();
      case 'l' -> bytes.getLong();
      case 'd' -> bytes.getDouble();
      case 'f' -> bytes.getFloat();
      case 'h' -> bytes.getShort();
      case 'b' -> bytes.get();
      case 'D' -> new Date(bytes.getLong());
      case 'O' -> OffsetDateTime.parse((String) readValue(bytes));
      default -> throw new IllegalArgumentException("a row holds a value of no known kind");
    };
  }

  private static String readText(ByteBuffer bytes, int length) {
    int start = bytes.position();
    bytes.position(start + length);
    return new String(bytes.array(), start, length, UTF_8);
  }

  private static String readUnits(ByteBuffer bytes) {
    char[] units = new char[bytes.getInt()];
    for (int at = 0; at < units.length; at++) units[at] = bytes.getChar();
    return new String(units);
  }
}
