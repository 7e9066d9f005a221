"""The one page that runs any analysis and draws its answer."""
