# Kinds of columns give what plain numbers do.
library(scce)

set.seed(3)
d <- expand.grid(time = 1:30, id = 1:10)[2:1]
d[c("x", "y")] <- matrix(rnorm(600), 300)
numbers <- function(data, formula = y ~ lag(x), ...) {
    fit <- scce(formula, data, estimator = "ccep", se = "hac", ...)
    unname(c(coef(fit), vcov(fit), nobs(fit)))
}
agree <- function(a, b) stopifnot(all.equal(a, b, tolerance = 1e-9))
with_column <- function(name, values, data = d) `[[<-`(data, name, value = values)

# The bits of an integer64, as readRDS() gives them before bit64 is loaded.
if (nzchar(system.file(package = "bit64"))) {
    stopifnot(!isNamespaceLoaded("bit64"))
    wide <- function(low, high) {
        words <- writeBin(as.integer(rbind(low, high)), raw(), endian = "little")
        structure(readBin(words, "double", length(low), endian = "little"), class = "integer64")
    }
    counts <- sample(1000, 300)
    found <- numbers(with_column("x", wide(counts, 0), with_column("id", wide(d$id, 2^29))))
    agree(found, numbers(with_column("x", counts)))
}

stamps <- function(start, by, zone) {
    structure(seq(as.POSIXct(start, tz = zone), by = by, length.out = 30)[d$time], tzone = "Europe/Berlin")
}
for (time in list(stamps("2001-01-01", "month", "UTC"), stamps("2001-01-01", "month", "Europe/Berlin"),
                  stamps("2021-03-27 12:00", "hour", "UTC"), stamps("2021-10-30 12:00", "hour", "UTC"),
                  stamps("2021-03-15 16:00", "DSTday", "Europe/Berlin"), as.difftime(d$time, units = "days"))) {
    agree(numbers(with_column("time", time)), numbers(d))
}

# Years with a gap, behind the codes 1, 2, 3 that Stata's encode gives them.
years <- c(1971:1985, 1991:2005)
labelled <- function(codes, labels, ...) {
    structure(codes, labels = labels, ..., class = c("haven_labelled", "vctrs_vctr", typeof(codes)))
}
waves <- with_column("time", labelled(d$time, structure(1:30, names = years)))
agree(numbers(waves), numbers(transform(d, time = years[time])))
agree(suppressWarnings(numbers(waves, y ~ x:time)), numbers(transform(d, x = x * time, time = years[time]), y ~ x))
agree(numbers(with_column("time", labelled(d$time, c(first = 1L, last = 30L)))), numbers(d))

declared <- function(values, ...) {
    `oldClass<-`(structure(values, ...), c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", typeof(values)))
}
agree(numbers(with_column("id", declared(c("UNK", letters)[d$id], na_values = "UNK"))), numbers(d[d$id != 1, ]))
coded <- with_column("x", declared(replace(d$x, 7:8, c(98, 99)), na_range = c(90, 99)))
blanked <- with_column("x", replace(d$x, 7:8, NA))
agree(suppressWarnings(numbers(coded)), numbers(blanked))
agree(numbers(coded, y ~ I(unclass(x) > 0)), numbers(blanked, y ~ I(x > 0)))

latin <- vapply(0xe0 + 1:10, function(byte) rawToChar(as.raw(c(0x61, byte))), "")
stopifnot(identical(scce(y ~ x, with_column("id", latin[d$id]), estimator = "mg")$unit_slopes$unit[1], "a\u00e1"))

# Units and times come back in their own types.
days <- as.Date("2001-01-31") + 0:29
fit <- scce(y ~ x, with_column("time", days[d$time]), estimator = "ccemg")
stopifnot(identical(fit$unit_slopes$unit, 1:10), identical(fit$averages$time, days))
hours <- stamps("2021-03-27 12:00", "hour", "UTC")
stopifnot(identical(scce(y ~ lag(x), with_column("time", hours), estimator = "ccep")$averages$time, hours[2:30]))
