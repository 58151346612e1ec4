package dev.hasse.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.hasse.JoinException;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;

/**
 * Sends the log to standard error, from the level that {@code HASSE_LOG} names. It is code because parsing Logback's
 * XML would slow every start.
 */
public final class Logging extends ContextAwareBase implements Configurator {
    @Override
    public ExecutionStatus configure(LoggerContext context) {
        Level level = Level.toLevel(System.getenv("HASSE_LOG"), Level.WARN);

        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setContext(context);
        encoder.setCharset(UTF_8);
        encoder.setLayout(new Line(!level.isGreaterOrEqual(Level.INFO)));
        encoder.start();

        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();

        Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
        root.setLevel(level.isGreaterOrEqual(Level.WARN) ? level : Level.WARN);
        root.addAppender(console);
        context.getLogger("dev.hasse").setLevel(level);
        // On a machine with only loopback it warns that its channel ids are random, which harms nothing.
        context.getLogger("io.netty.util.internal.MacAddressUtil").setLevel(Level.OFF);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    private static final class Line extends LayoutBase<ILoggingEvent> {
        private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HH:mm:ss.SSS");

        private final boolean stackTraces;

        Line(boolean stackTraces) {
            this.stackTraces = stackTraces;
        }

        @Override
        public String doLayout(ILoggingEvent event) {
            String text = event.getFormattedMessage();
            IThrowableProxy error = event.getThrowableProxy();
            if (error != null && stackTraces) {
                text += "\n" + ThrowableProxyUtil.asString(error);
            } else if (error != null && error.getClassName().equals(JoinException.class.getName())) {
                // The command ends with this very message.
                return "";
            } else if (error != null && !text.contains(error.getClassName())) {
                text += " (" + error.getClassName() + ": " + error.getMessage() + ")";
            }
            LocalTime time = LocalTime.ofInstant(event.getInstant(), ZoneId.systemDefault());
            return TIME.format(time) + " " + event.getLevel() + " " + Failures.printable(text) + "\n";
        }
    }
}
