package dev.hasse.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.hasse.Group;
import dev.hasse.causal.CausalGroup;
import dev.hasse.examples.SessionService.Reply;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Runs a {@link SessionService} on three members, with a client that reaches another member each time. */
public final class ReadYourWritesDemo {
    static final String TOKEN_HEADER = "Causal-Token";

    private ReadYourWritesDemo() {}

    public static void main(String[] args) throws IOException {
        Duration patience = Duration.ofSeconds(10);
        try (Node a = new Node(Loopback.member("a"), patience);
                Node b = new Node(Loopback.member("b", a.group), patience);
                Node c = new Node(Loopback.member("c", a.group), patience)) {
            List<Node> nodes = List.of(a, b, c);
            String[] headers = {};
            for (int round = 0; round < 3; round++) {
                Node writer = nodes.get(round);
                Node reader = nodes.get((round + 1) % 3);
                String draft = "draft " + (round + 1);
                headers = tokenOf(writer.http.call("PUT", "/essay", draft, headers));
                HttpResponse<String> read = reader.http.call("GET", "/essay", "", headers);
                headers = tokenOf(read);
                System.out.printf("wrote %s at %s, read %s at %s%n", draft, writer.name(), read.body(), reader.name());
            }
        }
    }

    private static String[] tokenOf(HttpResponse<String> response) {
        return new String[] {
            TOKEN_HEADER, response.headers().firstValue(TOKEN_HEADER).orElseThrow()
        };
    }

    /** One member with its HTTP server: {@code GET /key} and {@code PUT /key}. */
    static final class Node implements AutoCloseable {
        final Group group;
        final Http http;
        private final SessionService service;
        private final Duration patience;

        Node(CausalGroup.Builder member, Duration patience) throws IOException {
            this.patience = patience;
            KeyValueStore store = new KeyValueStore(member);
            group = store.group();
            group.join(store);
            service = new SessionService(store);
            http = new Http(this::handle);
        }

        String name() {
            return group.self().name();
        }

        private void handle(HttpExchange exchange) throws IOException {
            Reply late = new Reply(503, "this member has not caught up with the token; try another", null);
            Reply reply = route(exchange)
                    .completeOnTimeout(late, patience.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
            if (reply.token() != null) {
                exchange.getResponseHeaders().set(TOKEN_HEADER, reply.token().toString());
            }
            Http.reply(exchange, reply.status(), reply.body());
        }

        private CompletableFuture<Reply> route(HttpExchange exchange) throws IOException {
            String key = exchange.getRequestURI().getPath().substring(1);
            String token = exchange.getRequestHeaders().getFirst(TOKEN_HEADER);
            // Enough that a body which is cut off here is still too long for the store.
            byte[] body = exchange.getRequestBody().readNBytes(4 * KeyValueStore.MAX_CHARS);
            return switch (exchange.getRequestMethod()) {
                case "GET" -> service.get(key, token);
                case "PUT" -> service.put(key, new String(body, UTF_8), token);
                default -> CompletableFuture.completedFuture(new Reply(405, "use GET or PUT", null));
            };
        }

        @Override
        public void close() {
            http.close();
            group.close();
        }
    }
}
