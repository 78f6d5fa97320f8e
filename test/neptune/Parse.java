import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.tinkerpop.gremlin.language.grammar.GremlinQueryParser;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;

/** Reads each line of a file with TinkerPop's grammar, as Neptune does, and prints how many steps it gives. */
class Parse {
  public static void main(String[] files) throws Exception {
    for (String script : Files.readAllLines(Path.of(files[0]))) {
      System.out.println(((Traversal<?, ?>) GremlinQueryParser.parse(script)).asAdmin().getBytecode().getStepInstructions().size());
    }
  }
}
