package dev.hasse.bench.internal.peer;

import static java.util.stream.Collectors.joining;

/**
 * JGroups' settings: those of its tcp.xml, tcp-new.xml and tcp-low-latency.xml, kept to loopback. FD_SOCK2 is left out,
 * since it dials ports that nobody reserved; it is not on the path of messages.
 */
final class JGroupsStack {
    private static final String BUNDLING = "bundler_type='pd' bundler.max_size='64K' bundler.capacity='16k'"
            + " bundler.use_single_sender_thread='true' bundler.use_ringbuffer='true' message_processing_policy='max'";
    private static final String DIRECT = "bundler_type='no-bundler' message_processing_policy='direct'";

    private static final String WINDOWS = "<NAKACK4 use_mcast_xmit='false' capacity='8192'/><UNICAST4/>";
    private static final String GOSSIP = "<pbcast.NAKACK2 use_mcast_xmit='false'/><UNICAST3/>"
            + "<pbcast.STABLE desired_avg_gossip='50s' max_bytes='4M'/>";
    private static final String CREDITS =
            "<MFC max_credits='2M' min_threshold='0.4'/><UFC max_credits='2M' min_threshold='0.4'/>";

    private JGroupsStack() {}

    static String xml(Contender contender, Seat seat) {
        boolean forThroughput = contender == Contender.JGROUPS_FIFO || contender == Contender.JGROUPS_TOTAL;
        boolean direct = contender == Contender.JGROUPS_FIFO_DIRECT || contender == Contender.JGROUPS_TOTAL_DIRECT;
        boolean defaults = contender == Contender.JGROUPS_DEFAULTS;
        return """
                <config xmlns='urn:org:jgroups'>
                  <TCP bind_addr='%s' bind_port='%d' port_range='0' recv_buf_size='0' send_buf_size='0'
                       buffered_input_stream_size='65536' buffered_output_stream_size='65536' sock_conn_timeout='300ms'
                       tcp_nodelay='%b' %s diag.enabled='false'
                       thread_pool.min_threads='0' thread_pool.max_threads='200' thread_pool.keep_alive_time='60s'/>
                  <TCPPING async_discovery='true' initial_hosts='%s' port_range='0'/>
                  <MERGE3 min_interval='10s' max_interval='30s'/>
                  <FD_ALL3 timeout='40s' interval='5s'/>
                  <VERIFY_SUSPECT2 timeout='1.5s'/>
                  <BARRIER/>
                  %s
                  <pbcast.GMS print_local_addr='false' join_timeout='%s'/>
                  %s
                  %s
                  <FRAG2 frag_size='60K'/>
                </config>
                """.formatted(
                        Seat.HOST,
                        seat.port(),
                        !defaults,
                        direct ? DIRECT : BUNDLING,
                        seat.ports().stream()
                                .map(port -> Seat.HOST + "[" + port + "]")
                                .collect(joining(",")),
                        forThroughput ? WINDOWS : GOSSIP,
                        // The others stop waiting when the first answers, and on a busy machine must not give up
                        // before.
                        defaults || seat.index() > 0 ? "2s" : "200ms",
                        forThroughput ? "" : CREDITS,
                        contender.isTotal() ? "<SEQUENCER/>" : "")
                // JGroups' own XML parser knows only double quotes.
                .replace('\'', '"');
    }
}
