# Prints the microseconds a cell that gstat takes for estimate and variance.
# Only krige() is timed, at its best of three runs: not R's start, reading or writing.
suppressMessages({ library(sp); library(gstat) })
stations <- read.csv(commandArgs(trailingOnly = TRUE)[1])
side <- 256
# Plane km, because gstat is several times slower on lon/lat.
stations$x <- (stations$lon - mean(stations$lon)) * 111.2 * cos(stations$lat * pi / 180)
stations$y <- stations$lat * 111.2
cells <- expand.grid(
  x = seq(min(stations$x), max(stations$x), length.out = side),
  y = seq(min(stations$y), max(stations$y), length.out = side))
coordinates(stations) <- coordinates(cells) <- ~ x + y
model <- vgm(1, "Exp", 1500, 0.01)
seconds <- replicate(3, system.time(
  krige(log(precip_mm) ~ 1, stations, cells, model, nmax = 32, debug.level = 0))[["elapsed"]])
cat(min(seconds) * 1e6 / side^2, "\n")
