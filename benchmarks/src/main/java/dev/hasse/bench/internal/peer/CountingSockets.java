package dev.hasse.bench.internal.peer;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.LongAdder;
import org.jgroups.util.DefaultSocketFactory;

/** Counts what JGroups writes, below its buffers, so that its headers are included. */
final class CountingSockets extends DefaultSocketFactory {
    private final LongAdder writtenBytes = new LongAdder();

    long writtenBytes() {
        return writtenBytes.sum();
    }

    @Override
    public Socket createSocket(String service) {
        return new CountingSocket();
    }

    @Override
    public ServerSocket createServerSocket(String service) throws IOException {
        return new ServerSocket() {
            @Override
            public Socket accept() throws IOException {
                Socket socket = new CountingSocket();
                implAccept(socket);
                return socket;
            }
        };
    }

    private final class CountingSocket extends Socket {
        @Override
        public OutputStream getOutputStream() throws IOException {
            return new FilterOutputStream(super.getOutputStream()) {
                @Override
                public void write(int value) throws IOException {
                    out.write(value);
                    writtenBytes.increment();
                }

                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    out.write(bytes, offset, length);
                    writtenBytes.add(length);
                }
            };
        }
    }
}
