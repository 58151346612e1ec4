package dev.hasse.chat.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.chat.internal.room.Texts;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader.Option;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.reader.impl.LineReaderImpl;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.AttributedString;
import org.jline.utils.InfoCmp.Capability;

/** A real terminal: lines appear above the one being typed, which has editing, history and completion. */
public final class Console implements Screen, Closeable {
    private static final AttributedString INDENT = new AttributedString("    ");

    private final Terminal terminal;
    private final LineReaderImpl reader;
    private final boolean colours = System.getenv().getOrDefault("NO_COLOR", "").isEmpty();
    private final PrintStream standardError = System.err;

    private Console(Terminal terminal) {
        this.terminal = terminal;
        this.reader = (LineReaderImpl) LineReaderBuilder.builder()
                .terminal(terminal)
                .appName("hasse")
                // This is prose: quotes need not pair up, and backslashes and exclamation marks mean nothing.
                .parser(new DefaultParser().quoteChars(new char[0]).escapeChars(new char[0]))
                .option(Option.DISABLE_EVENT_EXPANSION, true)
                .option(Option.ERASE_LINE_ON_FINISH, true)
                .option(Option.INSERT_TAB, false)
                .build();
        System.setErr(new PrintStream(new LogLines(), true, UTF_8));
    }

    /** Opens the terminal, unless input or output is redirected or the terminal cannot move its cursor. */
    @SuppressWarnings("SystemConsoleNull") // Where it is never null, JLine finds the redirection.
    public static Optional<Console> open() throws IOException {
        if (System.console() == null) {
            return Optional.empty();
        }
        Terminal terminal = TerminalBuilder.builder()
                .systemOutput(TerminalBuilder.SystemOutput.SysOut)
                .encoding(UTF_8)
                .graphemeCluster(false)
                .dumb(true)
                .build();
        if (terminal.getType().startsWith(Terminal.TYPE_DUMB)) {
            terminal.close();
            return Optional.empty();
        }
        return Optional.of(new Console(terminal));
    }

    /** Passes typed lines on until the person ends the chat. */
    public void readInto(Interpreter interpreter) {
        reader.setCompleter((ignored, line, candidates) -> interpreter
                .completions(line.words().subList(0, line.wordIndex()))
                .forEach(word -> candidates.add(new Candidate(Texts.printable(word)))));
        try {
            boolean more = true;
            while (more) {
                // In a JLine prompt, % starts a pattern. A paste may hold several lines.
                String typed =
                        reader.readLine(Texts.printable(interpreter.prompt()).replace("%", "%%"));
                more = typed.lines().allMatch(interpreter::accept);
            }
        } catch (UserInterruptException | EndOfFileException ended) {
            // Ctrl-C and Ctrl-D are the usual ways out.
        }
    }

    @Override
    public void show(AttributedString line) {
        for (AttributedString row : wrap(line, terminal.getSize().getColumns())) {
            reader.printAbove(colours ? row.toAnsi(terminal) : row.toString());
        }
    }

    @Override
    public void close() throws IOException {
        System.setErr(standardError);
        if (reader.isReading()) {
            terminal.puts(Capability.carriage_return);
            terminal.puts(Capability.clr_eol);
            terminal.flush();
        }
        terminal.close();
    }

    /** Breaks a line between words, and indents what continues it so that it cannot pass for another's line. */
    static List<AttributedString> wrap(AttributedString line, int columns) {
        if (columns < 4 * INDENT.length()) {
            return List.of(line);
        }
        List<AttributedString> rows = new ArrayList<>();
        AttributedString rest = line;
        while (rest.columnLength() > columns) {
            int fitting = rest.columnSubSequence(0, columns).length();
            int space = rest.toString().lastIndexOf(' ', fitting);
            boolean betweenWords = space > fitting / 2;
            rows.add(rest.subSequence(0, betweenWords ? space : fitting));
            rest = AttributedString.join(
                    AttributedString.EMPTY,
                    INDENT,
                    rest.subSequence(betweenWords ? space + 1 : fitting, rest.length()));
        }
        rows.add(rest);
        return rows;
    }

    /** Takes the log, which would otherwise be written across the line being typed. */
    private final class LogLines extends ByteArrayOutputStream {
        @Override
        public synchronized void flush() {
            String text = toString(UTF_8);
            if (text.endsWith("\n")) {
                reset();
                text.lines().forEach(Console.this::notice);
            }
        }
    }
}
