// The lowering leaves a program that includes this file as its serial projection.
