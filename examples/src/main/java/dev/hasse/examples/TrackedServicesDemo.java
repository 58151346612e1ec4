package dev.hasse.examples;

import com.sun.net.httpserver.HttpExchange;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.trace.Trace;
import dev.hasse.tracking.PredecessorTracker;
import dev.hasse.tracking.PredecessorTracker.Protocol;
import dev.hasse.tracking.TraceWriter;
import java.io.Closeable;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;

/** Three HTTP services that use no group. Trackers give their events exact causality, and the run becomes a picture. */
public final class TrackedServicesDemo {
    static final String FROM_HEADER = "Causal-From";
    static final String PAST_HEADER = "Causal-Past";

    private static final List<MemberId> PROCESSES =
            List.of(new MemberId("shop", 0), new MemberId("stock", 0), new MemberId("billing", 0));

    private TrackedServicesDemo() {}

    /** Takes the directory for the traces and the picture. */
    public static void main(String[] args) throws IOException {
        Path directory = Path.of(args.length > 0 ? args[0] : "target/orders");
        try (Service stock = new Service("stock", directory, (self, order) -> self.record("reserve " + order));
                Service billing = new Service("billing", directory, (self, order) -> self.record("charge " + order));
                Service shop = new Service("shop", directory, (self, order) -> {
                    self.record("accept " + order);
                    // Both requests leave before either answer is taken in, so they are concurrent.
                    Answer reserved = self.call(stock, order);
                    Answer charged = self.call(billing, order);
                    self.takeIn(reserved);
                    self.takeIn(charged);
                    Event confirmed = self.record("confirm " + order);
                    System.out.println("confirm " + order + " directly follows " + confirmed.predecessors());
                })) {
            shop.http.call("POST", "/book", "");
            shop.http.call("POST", "/lamp", "");
        }
        Path picture = directory.resolve("orders.html");
        Trace.read(PROCESSES.stream()
                        .map(process -> traceFile(directory, process.name()))
                        .toList())
                .writeHtml(picture);
        System.out.println("the picture is in " + picture);
    }

    private static Path traceFile(Path directory, String name) {
        return directory.resolve(name + ".jsonl");
    }

    interface Work {
        void handle(Service self, String order) throws IOException;
    }

    record Answer(MemberId from, String past) {}

    /** A server with a tracker and a trace file of its own. Requests and answers carry the tracker's text. */
    static final class Service implements Closeable {
        final Http http;
        private final MemberId id;
        private final PredecessorTracker tracker;
        private final TraceWriter trace;

        Service(String name, Path directory, Work work) throws IOException {
            id = new MemberId(name, 0);
            tracker = PredecessorTracker.create(Protocol.IPT2, PROCESSES, id);
            trace = TraceWriter.builder().create(traceFile(directory, name));
            http = new Http(exchange -> serve(exchange, work));
        }

        Event record(String text) throws IOException {
            Event event = tracker.event();
            trace.write(event, text);
            return event;
        }

        Answer call(Service other, String order) throws IOException {
            HttpResponse<String> response = other.http.call(
                    "POST", "/" + order, "", FROM_HEADER, id.toString(), PAST_HEADER, tracker.onSendText(other.id));
            return new Answer(
                    other.id,
                    response.headers().firstValue(PAST_HEADER).orElseThrow(() -> new IOException(response.body())));
        }

        void takeIn(Answer answer) {
            tracker.onReceiveText(answer.from(), answer.past());
        }

        private void serve(HttpExchange exchange, Work work) throws IOException {
            // A customer is not one of the processes, and sends no headers.
            String from = exchange.getRequestHeaders().getFirst(FROM_HEADER);
            String past = exchange.getRequestHeaders().getFirst(PAST_HEADER);
            try {
                if (from != null) {
                    tracker.onReceiveText(MemberId.parse(from), past == null ? "" : past);
                }
            } catch (IllegalArgumentException refused) {
                Http.reply(exchange, 400, String.valueOf(refused.getMessage()));
                return;
            }
            work.handle(this, exchange.getRequestURI().getPath().substring(1));
            if (from != null) {
                exchange.getResponseHeaders().set(PAST_HEADER, tracker.onSendText(MemberId.parse(from)));
            }
            Http.reply(exchange, 200, "done");
        }

        @Override
        public void close() throws IOException {
            http.close();
            trace.close();
        }
    }
}
