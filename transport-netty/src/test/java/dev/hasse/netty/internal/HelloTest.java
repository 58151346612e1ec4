package dev.hasse.netty.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Test;

class HelloTest {
    private static final Hello HELLO = new Hello(7, 0x0102030405060708L, "café", "a:1", "b:22");
    private static final String BODY =
            "00000007" + "0102030405060708" + "0005636166c3a9" + "0003613a31" + "0004623a3232";
    private static final String GOLDEN = "6861737365" + "01" + "001e" + BODY;

    @Test
    void versionOneIsPinned() throws Hello.Unreadable {
        assertThat(ByteBufUtil.hexDump(HELLO.writeTo(Unpooled.buffer()))).isEqualTo(GOLDEN);
        assertThat(Hello.readFrom(bytes(GOLDEN))).isEqualTo(HELLO);
    }

    @Test
    void laterFieldsAreSkipped() throws Hello.Unreadable {
        ByteBuf in = bytes("6861737365" + "01" + "0021" + BODY + "aabbcc" + "ff");
        assertThat(Hello.readFrom(in)).isEqualTo(HELLO);
        assertThat(ByteBufUtil.hexDump(in)).isEqualTo("ff");
    }

    @Test
    void everyPrefixWaitsForMore() throws Hello.Unreadable {
        for (int digits = 0; digits < GOLDEN.length(); digits += 2) {
            ByteBuf in = bytes(GOLDEN.substring(0, digits));
            assertThat(Hello.readFrom(in)).isNull();
            assertThat(in.readerIndex()).isZero();
        }
    }

    private static ByteBuf bytes(String hex) {
        return Unpooled.wrappedBuffer(ByteBufUtil.decodeHexDump(hex));
    }
}
