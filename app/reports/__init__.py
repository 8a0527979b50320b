"""The monitor's report, the published results and the what-if."""
