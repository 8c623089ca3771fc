// The keywords come from forkjudge/prelude.h, which precedes every source.
