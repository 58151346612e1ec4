package dev.hasse.sim.planted;

import dev.hasse.sim.Exploration;

/** Mistakes that services really make, each with the words that its report must have. */
enum PlantedBug {
    LAST_DELIVERED_WINS("converges failed", "without having seen m1"),
    WRONG_TIE_BREAK("converges failed", "without having seen"),
    REMOVE_THAT_DOES_NOT_COMMUTE("converges failed", "does \"remove\""),
    FIELD_MISSING_FROM_THE_SNAPSHOT("0 reserved", "does \"reserve\""),
    RESEND_THAT_OVERWRITES("the final check \"a confirmed version", "is handed back m"),
    ANSWER_TO_A_REPLAYED_MESSAGE("while replaying m1", "recovers from its disk");

    final String verdict;
    final String cause;

    PlantedBug(String verdict, String cause) {
        this.verdict = verdict;
        this.cause = cause;
    }

    Exploration<?> exploration(boolean buggy) {
        return switch (this) {
            case LAST_DELIVERED_WINS ->
                Prices.exploration(buggy ? Prices.Rule.LAST_DELIVERED_WINS : Prices.Rule.CORRECT);
            case WRONG_TIE_BREAK -> Prices.exploration(buggy ? Prices.Rule.WRONG_TIE_BREAK : Prices.Rule.CORRECT);
            case REMOVE_THAT_DOES_NOT_COMMUTE -> Cart.exploration(buggy);
            case FIELD_MISSING_FROM_THE_SNAPSHOT -> Stock.exploration(buggy);
            case RESEND_THAT_OVERWRITES -> Notes.exploration(buggy);
            case ANSWER_TO_A_REPLAYED_MESSAGE -> Billing.exploration(buggy);
        };
    }
}
