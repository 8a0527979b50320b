"""The corrections to the register's rules. A statement that was issued stands until it is run again."""

from clearing.corrections import Correction

T1_AGREEMENT_IS_ONE_YEAR = Correction(
    2, "t1_agreement_is_one_year", "An agreement from a T-1 auction is entered for one year."
)
TRANSFER_KEEPS_WHOLE_CAPS = Correction(
    3, "transfer_keeps_whole_caps", "A transferred obligation has the caps of the whole month and year."
)
TRANSFEROR_STAYS_COMMITTED = Correction(
    4, "transferor_stays_committed", "The output of a CMU that has transferred all its obligation counts."
)
NEGATIVE_OBLIGATION_IS_ZERO = Correction(
    5, "negative_obligation_is_zero", "A negative adjusted obligation counts as zero."
)
OBLIGATION_ENDS_ON_TIME = Correction(
    6, "obligation_ends_on_time", "An agreement has no obligation in the periods after it terminates."
)
DAY_IS_PAID_ONCE = Correction(
    7, "day_is_paid_once", "An agreement waits for the end of the same CMU's extended term."
)
WITHDRAWN_NOTICE_EXCUSES_DELAY = Correction(
    8, "withdrawn_notice_excuses_delay", "A plant whose notice was withdrawn is paid once it is complete."
)
UNBUILT_VOLUME_TRADES = Correction(
    9, "unbuilt_volume_trades", "A CMU that is not yet complete can transfer its first year."
)
TRANSFEREE_CAN_DELIVER = Correction(
    10, "transferee_can_deliver", "A CMU takes on no more than it has built or proved."
)
SMALL_OBLIGATION_MOVES_WHOLE = Correction(
    11, "small_obligation_moves_whole", "An obligation below the minimum capacity can be transferred whole."
)
RETESTS_ARE_LIMITED = Correction(
    12, "retests_are_limited", "A CMU that has failed a spot test has two more in a later delivery year."
)
ONE_AWARD_IS_HELD_UP = Correction(
    13, "one_award_is_held_up", "A winner that is committed already holds up only its own award."
)
TRANSFER_KEEPS_ITS_RATE = Correction(
    14, "transfer_keeps_its_rate", "A transferee's cheaper obligation does not lower the penalty rate."
)

CORRECTIONS = (
    T1_AGREEMENT_IS_ONE_YEAR,
    TRANSFER_KEEPS_WHOLE_CAPS,
    TRANSFEROR_STAYS_COMMITTED,
    NEGATIVE_OBLIGATION_IS_ZERO,
    OBLIGATION_ENDS_ON_TIME,
    DAY_IS_PAID_ONCE,
    WITHDRAWN_NOTICE_EXCUSES_DELAY,
    UNBUILT_VOLUME_TRADES,
    TRANSFEREE_CAN_DELIVER,
    SMALL_OBLIGATION_MOVES_WHOLE,
    RETESTS_ARE_LIMITED,
    ONE_AWARD_IS_HELD_UP,
    TRANSFER_KEEPS_ITS_RATE,
)
LATEST_REVISION = CORRECTIONS[-1].revision
