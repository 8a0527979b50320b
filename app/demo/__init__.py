"""`clockfall demo`: a sample auction, robot bidders, and a seat for each kind of user."""
