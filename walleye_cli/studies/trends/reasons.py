"""Reasons and flags of the trend models."""

from walleye_cli.reasons import Reason

NOT_CONVERGED = Reason("trend_not_converged", "the fit did not converge", "Use a simpler model of this response")
TOO_FEW_VISITS = Reason(
    "trend_too_few_visits", "too few lakes, years or repeat visits", "Supply more lakes, each surveyed in several years"
)
SINGULAR = Reason(
    "trend_singular", "a random effect has no variance of its own", "Prefer the model without that effect"
)
