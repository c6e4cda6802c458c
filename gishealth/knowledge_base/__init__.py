"""Rule files in, a checked knowledge base out; and the vocabulary and units that all layers share."""
