"""The demo's capacity auction and its robot bidders."""
