package kindred.load;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.Function;

/** Reads the part of Neptune's Gremlin load format that src/adapters/neptune/csv.ts writes. */
final class LoadFile {
  /** A vertex has no `from` or `to`. `pairs` are keys and values in turn. */
  record Row(String id, String label, String from, String to, Object[] pairs) {}

  private record Column(int at, String key, Function<String, Object> parser, boolean many) {}

  private static final List<String> OF_VERTEX = List.of("~id", "~label");
  private static final List<String> OF_EDGE = List.of("~id", "~label", "~from", "~to");

  private final String name;
  private final String text;
  private int at;
  private int line;

  LoadFile(String name, String text) {
    this.name = name;
    this.text = text;
  }

  List<Row> vertices() {
    return read(OF_VERTEX);
  }

  List<Row> edges() {
    return read(OF_EDGE);
  }

  private List<Row> read(List<String> required) {
    List<Row> rows = new ArrayList<>();
    if (text.isBlank()) return rows;
    List<String> header = nextRecord();
    if (!header.containsAll(required)) throw fault("the header lacks one of " + required);
    int[] places = required.stream().mapToInt(header::indexOf).toArray();
    List<Column> columns = columns(header, required);
    while (at < text.length()) {
      List<String> cells = nextRecord();
      if (cells.size() != header.size()) throw fault("it has " + cells.size() + " cells, not " + header.size());
      String[] given = new String[OF_EDGE.size()];
      for (int each = 0; each < places.length; each++) {
        given[each] = cells.get(places[each]);
        if (given[each].isEmpty()) throw fault(required.get(each) + " is empty");
      }
      rows.add(new Row(given[0], given[1], given[2], given[3], pairs(columns, cells)));
    }
    return rows;
  }

  private List<Column> columns(List<String> header, List<String> required) {
    List<Column> columns = new ArrayList<>();
    for (int place = 0; place < header.size(); place++) {
      String heading = header.get(place);
      if (required.contains(heading)) continue;
      int colon = heading.lastIndexOf(':');
      if (colon < 1 || heading.startsWith("~")) throw fault("column " + (place + 1) + " is not KEY:TYPE");
      String key = heading.substring(0, colon);
      if (columns.stream().anyMatch(column -> column.key.equals(key))) throw fault("a key has two columns");
      String type = heading.substring(colon + 1);
      boolean many = required == OF_VERTEX && type.equals("String[]");
      columns.add(new Column(place, key, parser(many ? "String" : type), many));
    }
    return columns;
  }

  private Function<String, Object> parser(String type) {
    return switch (type) {
      case "String" -> cell -> cell;
      case "Bool" -> this::truth;
      case "Int", "Long" -> this::whole;
      default -> throw fault("a column's type is none of String, Bool, Int, Long and a vertex's String[]");
    };
  }

  private Object truth(String cell) {
    if (!cell.equals("true") && !cell.equals("false")) throw fault("a Bool is neither true nor false");
    return Boolean.valueOf(cell);
  }

  /** The narrowest type, as a bare number in a traversal has: otherwise a set could hold 1 twice. */
  private Object whole(String cell) {
    try {
      long number = Long.parseLong(cell);
      return number == (int) number ? (Object) (int) number : (Object) number;
    } catch (NumberFormatException error) {
      throw fault("a number is not a whole one");
    }
  }

  private static Object[] pairs(List<Column> columns, List<String> cells) {
    List<Object> pairs = new ArrayList<>();
    for (Column column : columns) {
      String cell = cells.get(column.at);
      if (cell.isEmpty()) continue;
      for (String value : column.many ? new LinkedHashSet<>(Arrays.asList(cell.split(";"))) : List.of(cell)) {
        pairs.add(column.key);
        pairs.add(column.parser.apply(value));
      }
    }
    return pairs.toArray();
  }

  private List<String> nextRecord() {
    line++;
    List<String> cells = new ArrayList<>();
    while (true) {
      cells.add(text.startsWith("\"", at) ? quotedCell() : plainCell());
      if (at == text.length()) throw fault("it does not end with a line break");
      char separator = text.charAt(at++);
      if (separator == '\n') return cells;
      if (separator != ',') throw fault("text follows a closing quote");
    }
  }

  private String plainCell() {
    int start = at;
    while (at < text.length() && text.charAt(at) != ',' && text.charAt(at) != '\n') at++;
    return text.substring(start, at);
  }

  private String quotedCell() {
    int start = at + 1;
    do {
      at = text.indexOf('"', at + 1) + 1;
      if (at == 0) throw fault("a quote is never closed");
    } while (text.startsWith("\"", at));
    return text.substring(start, at - 1).replace("\"\"", "\"");
  }

  /** Quotes no cell, since cells are personal data. */
  private IllegalArgumentException fault(String cause) {
    return new IllegalArgumentException("Line " + line + " of the " + name + " cannot be loaded: " + cause + ".");
  }
}
