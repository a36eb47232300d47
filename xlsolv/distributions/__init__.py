"""The distribution of one risk: the margins, the NIG and the shifted log-normal, and fitting them."""
