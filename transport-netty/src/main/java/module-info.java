/** A full mesh of TCP or TLS connections, on Netty. */
module dev.hasse.netty {
    requires transitive dev.hasse;
    requires transitive io.netty.transport;
    requires io.netty.buffer;
    requires io.netty.codec;
    requires io.netty.common;
    requires io.netty.handler;
    requires io.netty.resolver;
    requires org.slf4j;
    requires static io.netty.transport.classes.epoll;
    requires static org.jspecify;

    exports dev.hasse.netty;
}
