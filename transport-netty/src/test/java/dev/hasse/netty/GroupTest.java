package dev.hasse.netty;

import static dev.hasse.contract.Members.address;

import dev.hasse.contract.Members;
import dev.hasse.sim.internal.audit.AuditedMember;
import java.util.List;
import org.junit.jupiter.api.Timeout;

/** The fixtures of tests of whole groups. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class GroupTest extends SocketTest {
    final Members members = new Members(scope);

    /** Founds a group with the first name, and joins the others to it. */
    List<AuditedMember> form(String... names) {
        String seed = address(members.join(names[0], plain()));
        for (String name : List.of(names).subList(1, names.length)) {
            members.join(name, plain(), seed);
        }
        return members.all();
    }
}
