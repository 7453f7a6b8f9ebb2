"""The audit of incentives: does any person gain by misreporting?"""
