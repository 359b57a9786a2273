//! What crosses the wire between clients, the coordinator and workers.
