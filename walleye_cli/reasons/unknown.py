"""Cautions about records that were left out because walleye does not know what they are."""

from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import SAID_ELSEWHERE

SPECIES_NOT_KNOWN = Reason(
    "species_not_known",
    "rows of {} were taken for other species ({}), so the fish that they hold are unknown",
    "With `walleye check --ask`, say which of them is the species to assess, or that none is",
)
FILE_NOT_READ = Reason(
    "file_not_read",
    "provisional: {} has rows of this lake, but was not recognised",
    "Say what the file holds with `walleye check --ask`, or ignore it in walleye.toml",
    public=SAID_ELSEWHERE,
    provisional=True,
)
