# An invented line to start from. Replace its stations, sections and services with your own.
name: My railway
model: timetable          # or `flow`, which needs a `capacity` on sections and no times
horizon: [06:00, 07:30]   # first departure and last arrival; hours may pass 24
step: 1                   # the time grid in minutes; 0.5 or 0.25 suits a metro
headway: 5                # least minutes between following trains
objectives: {by: kind}    # one objective for each value of the tag `kind` below

assumptions:              # shown with the results
  - Every figure in this scenario is invented.

# Each list below may be a table instead, like `stations: stations.csv`.
stations:
  - {id: A, name: Ashby, km: 0}
  - {id: B, name: Brook, km: 15}
  - {id: C, name: Carrow, km: 36}

# One direction each. `run` is minutes at speed, `start` is added from rest and `stop` for a halt.
# Each is one number, or one for each class of train. Add `single_track: true` where both directions
# share a track, and `closed: [[06:30, 06:45]]` for works.
sections:
  - {from: A, to: B, run: {passenger: 7, freight: 12}, start: 1, stop: 1}
  - {from: B, to: C, run: {passenger: 10, freight: 17}, start: 1, stop: 1}

# Kinds of train. Each runs any number of times, unless `min` or `max` says otherwise.
services:
  - id: stopping
    class: passenger
    route: [A, B, C]      # every station passed
    stops: {B: [1, 3]}    # a dwell of 1 to 3 minutes
    tags: {kind: passenger}
  - id: goods
    class: freight
    route: [A, B, C]
    may_wait: {B: [5, 10]}  # passes, or waits in the loop to be overtaken
    tags: {kind: freight}

# Trains that already run, and stay: a table of train, service, station, arrival, departure.
# base: base.csv
