package dev.hasse.causal.internal.platform;

import dev.hasse.Recorder;
import dev.hasse.StateTransfer;
import dev.hasse.causal.internal.support.PartitionConfig;
import dev.hasse.causal.internal.support.ProtocolConfig;
import dev.hasse.spi.Transport;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Everything that the builder collected. */
public record Settings(
        String groupName,
        String memberName,
        Transport transport,
        List<String> seeds,
        boolean mayFound,
        @Nullable StateTransfer stateTransfer,
        @Nullable Path dataDirectory,
        @Nullable Executor deliveryExecutor,
        @Nullable Recorder recorder,
        boolean jmx,
        boolean sharesBudget,
        Map<String, String> metadata,
        ProtocolConfig config,
        PartitionConfig partitions) {}
