"""A CfD round's part in the monitor's report, the published results and the what-if."""
