"""Rules that replace one instruction with something simpler, and the walk that applies them."""
