"""Is the reinsurance programme worth its price, and what should the company buy?"""
