"""`[fill] allocate`: shares of a department's or the country's totals, for what no source of a territory covers."""
