"""What machine targets share: legalising, selection, allocation, frames and emission."""
