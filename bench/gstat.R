# Prints the microseconds a cell that gstat takes for estimate and variance.
# Only krige() is timed, at its best of three runs: not R's start, reading or writing.
suppressMessages({ library(sp); library(gstat) })
stations <- read.csv(commandArgs(trailingOnly = TRUE)[1])
side <- 256
cells <- expand.grid(
  lon = seq(min(stations$lon), max(stations$lon), length.out = side),
  lat = seq(min(stations$lat), max(stations$lat), length.out = side))
coordinates(stations) <- coordinates(cells) <- ~ lon + lat
proj4string(stations) <- proj4string(cells) <- CRS("+proj=longlat +datum=WGS84")
model <- vgm(1, "Exp", 1500, 0.01)
seconds <- replicate(3, system.time(
  krige(log(precip_mm) ~ 1, stations, cells, model, nmax = 32, debug.level = 0))[["elapsed"]])
cat(min(seconds) * 1e6 / side^2, "\n")
