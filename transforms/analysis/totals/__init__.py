"""How much is emitted: by IPCC category, by the GPC, for each person, and from which sources above all."""
