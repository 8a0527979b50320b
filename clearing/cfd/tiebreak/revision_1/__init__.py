"""The search of rounds under revision 1. Their logs record where it stopped, so no step of it may change."""
