"""Lakes whose truth is known, surveyed as an agency would. Shares no estimator with `methods`."""
