import os

# A bound that rules out a plan fails the commands that tests start, as `filterwarnings` does in this process.
os.environ["PYTHONWARNINGS"] = "error:Contradiction"
