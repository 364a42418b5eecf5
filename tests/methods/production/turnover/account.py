"""What the pages say of the toy estimator. It would be walleye_cli/report/estimators/turnover.py."""

from walleye_cli.report.estimators.account import Account

ACCOUNT = Account(
    methods=lambda settings, units: ["Production (P) is a fifth of the biomass (B) of fish of adult length."],
    left_out="differences in P/B between lakes",
)
