"""From parsed files to a data set: choose columns, match ids, cut regions and make controls."""
