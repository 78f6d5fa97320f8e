package kindred.server;

import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import kindred.machine.Program;
import kindred.machine.Translator;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.shaded.jackson.core.JsonGenerator;
import org.apache.tinkerpop.shaded.jackson.core.JsonParser;
import org.apache.tinkerpop.shaded.jackson.core.JsonToken;

/** Reads GraphSON 3. */
final class ValueReader {
  private static final Map<String, Map<String, Object>> ENUMS = new ConcurrentHashMap<>();

  private final JsonParser json;
  private final Translator translator;

  ValueReader(JsonParser json, Translator translator) {
    this.json = json;
    this.translator = translator;
  }

  void expect(JsonToken token) throws IOException {
    if (json.nextToken() != token) throw malformed();
  }

  void skip() throws IOException {
    json.nextToken();
    json.skipChildren();
  }

  Object next() throws IOException {
    return read(json.nextToken());
  }

  Program nextProgram() throws IOException {
    boolean typed = json.nextToken() == JsonToken.START_OBJECT && "@type".equals(json.nextFieldName());
    if (!typed || !readType().equals("g:Bytecode")) throw Request.noScripts();
    Program program = (Program) readBytecode();
    expect(JsonToken.END_OBJECT);
    return program;
  }

  private Object read(JsonToken token) throws IOException {
    return switch (token) {
      case VALUE_STRING -> json.getText();
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> json.getNumberValue();
      case VALUE_TRUE -> true;
      case VALUE_FALSE -> false;
      case VALUE_NULL -> null;
      case START_ARRAY -> readRest(new ArrayList<>());
      case START_OBJECT -> readObject();
      default -> throw malformed();
    };
  }

  private <C extends Collection<Object>> C readRest(C items) throws IOException {
    for (JsonToken token; (token = json.nextToken()) != JsonToken.END_ARRAY; ) items.add(read(token));
    return items;
  }

  private Object readObject() throws IOException {
    String field = json.nextFieldName();
    if ("@type".equals(field)) {
      Object value = readTyped(readType());
      expect(JsonToken.END_OBJECT);
      return value;
    }
    Map<String, Object> map = new LinkedHashMap<>();
    for (; field != null; field = json.nextFieldName()) map.put(field, next());
    return map;
  }

  private String readType() throws IOException {
    String type = json.nextTextValue();
    if (type == null || !"@value".equals(json.nextFieldName())) throw malformed();
    return type;
  }

  private Object readTyped(String type) throws IOException {
    return switch (type) {
      case "g:Bytecode" -> readBytecode();
      case "g:Map" -> readMap();
      case "g:List" -> (List<?>) next();
      case "g:Set" -> new LinkedHashSet<>((List<?>) next());
      case "g:Date" -> new Date(((Number) next()).longValue());
      case "g:UUID" -> UUID.fromString((String) next());
      case "g:P" -> readPredicate((Map<?, ?>) next());
      case "g:T", "g:Cardinality", "g:Direction", "g:Merge", "g:Order", "g:Scope", "g:Column", "g:Pop" ->
          readEnum(type);
      case "g:OptionsStrategy" -> {
        skip();
        yield Translator.DRIVER_OPTIONS;
      }
      case "g:Lambda", "g:Class" -> throw Request.noScripts();
      default -> {
        json.nextToken();
        yield readRare(type);
      }
    };
  }

  private Map<Object, Object> readMap() throws IOException {
    expect(JsonToken.START_ARRAY);
    Map<Object, Object> map = new LinkedHashMap<>();
    for (JsonToken token; (token = json.nextToken()) != JsonToken.END_ARRAY; ) map.put(read(token), next());
    return map;
  }

  private Object readBytecode() throws IOException {
    Map<?, ?> parts = (Map<?, ?>) next();
    return translator.survey(new Program(instructions(parts.get("source")), instructions(parts.get("step"))));
  }

  @SuppressWarnings("unchecked")
  private static List<List<Object>> instructions(Object list) {
    return list == null ? List.of() : (List<List<Object>>) list;
  }

  @SuppressWarnings("unchecked")
  private static P<Object> readPredicate(Map<?, ?> parts) {
    Object value = parts.get("value");
    List<Object> many = value instanceof Collection<?> all ? new ArrayList<>(all) : null;
    return switch ((String) parts.get("predicate")) {
      case "eq" -> P.eq(value);
      case "neq" -> P.neq(value);
      case "lt" -> P.lt(value);
      case "lte" -> P.lte(value);
      case "gt" -> P.gt(value);
      case "gte" -> P.gte(value);
      case "within" -> many == null ? P.within(value) : P.within(many);
      case "without" -> many == null ? P.without(value) : P.without(many);
      case "between" -> P.between(many.get(0), many.get(1));
      case "inside" -> P.inside(many.get(0), many.get(1));
      case "outside" -> P.outside(many.get(0), many.get(1));
      case "not" -> P.not((P<Object>) value);
      case "and" -> many.stream().map(each -> (P<Object>) each).reduce(P::and).orElseThrow();
      case "or" -> many.stream().map(each -> (P<Object>) each).reduce(P::or).orElseThrow();
      default -> throw malformed();
    };
  }

  private Object readEnum(String type) throws IOException {
    String name = json.nextTextValue();
    Map<String, Object> known = ENUMS.computeIfAbsent(type, absent -> new ConcurrentHashMap<>());
    Object value = known.get(name);
    if (value == null) known.put(name, value = readRare(type));
    return value;
  }

  private Object readRare(String type) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator copy = GraphSon.JSON.createGenerator(text)) {
      copy.writeStartObject();
      copy.writeStringField("@type", type);
      copy.writeFieldName("@value");
      copy.copyCurrentStructure(json);
      copy.writeEndObject();
    }
    return GraphSon.STANDARD.readValue(text.toString(), Object.class);
  }

  private static IllegalArgumentException malformed() {
    return new IllegalArgumentException("The request is not GraphSON 3.");
  }
}
