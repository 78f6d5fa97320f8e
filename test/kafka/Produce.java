import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * Sends with Kafka's own producer, as most shops do. Each line of the file is a compression, or "commit" or "abort"
 * for a transaction, and then the messages, with tabs between.
 */
public class Produce {
  public static void main(String[] args) throws Exception {
    try (var transactional = producer(args[0], "transactional.id", args[1])) {
      transactional.initTransactions();
      for (String line : Files.readAllLines(Path.of(args[2]))) {
        List<String> cells = List.of(line.split("\t"));
        String how = cells.get(0);
        boolean isTransaction = how.equals("commit") || how.equals("abort");
        var producer = isTransaction ? transactional : producer(args[0], "compression.type", how);
        if (isTransaction) producer.beginTransaction();
        for (String value : cells.subList(1, cells.size())) producer.send(new ProducerRecord<>(args[1], value));
        producer.flush();
        if (how.equals("commit")) producer.commitTransaction();
        else if (isTransaction) producer.abortTransaction();
        else producer.close();
      }
    }
  }

  private static KafkaProducer<String, String> producer(String broker, String setting, String value) {
    var settings = new Properties();
    settings.putAll(Map.of("bootstrap.servers", broker, "batch.size", "200000", "linger.ms", "1000", setting, value));
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }
}
