# {{title}}, by {{author}}, {{date}}
import sys

words = sys.stdin.read().split()
