"""Traffic over time: single vehicles, their queues, and the fundamental diagram they trace."""
