# Panels, a legend, a title and notes, in base graphics.

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ too, for print.
colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
markers <- c(16, 15, 17, 18, 6, 3, 8, 4)

style_of <- function(index) {
    list(col = colours[(index - 1) %% 7 + 1], pch = markers[(index - 1) %% 8 + 1], lty = (index - 1) %/% 7 %% 3 + 1)
}

title_of <- function(cell, ...) paste(c(cell$experiment, ..., if (cell$term != "x1") cell$term), collapse = ", ")

# Calls `panel` for each, and leaves the device's settings as they were. The legend takes at most a third of the width.
draw_page <- function(count, panel, key, title, notes, plain) {
    before <- graphics::par(no.readonly = TRUE)
    on.exit(graphics::par(before))
    columns <- min(count, if (count == 4) 2 else if (count <= 9) 3 else ceiling(sqrt(count)))
    graphics::par(mfrow = c(ceiling(count / columns), columns), mar = c(3, 3.2, 1.6, 0.5), mgp = c(2, 0.5, 0),
                  tcl = -0.3, bty = "l", font.main = 1, cex.main = 1)
    graphics::par(cex = if (count > 9) 0.6 else 0.8)
    page <- graphics::par("din")
    row <- graphics::par("csi")
    width <- max(graphics::strwidth(key$legend, "inches")) + 0.6
    shrink <- min(1, page[[1]] / 3 / width, (page[[2]] - 1) / (row * (length(key$legend) + 1)))
    graphics::par(omi = c(if (plain) 0 else row * (length(notes) + 0.3), 0, if (plain) 0 else 0.3, shrink * width))
    for (k in seq_len(count)) panel(k)
    if (!plain) {
        graphics::mtext(title, 3, 0.3, outer = TRUE, cex = 0.9)
        for (k in seq_along(notes)) graphics::mtext(notes[[k]], 1, k - 1, outer = TRUE, cex = 0.65)
    }
    do.call(graphics::legend, c(list(graphics::grconvertX(1, "ndc"), graphics::grconvertY(0.5, "ndc"), xjust = 1,
                                     yjust = 0.5, bty = "n", xpd = NA, cex = shrink), key))
}

# Cells that have no x, such as CCEP's knots, give a level line.
draw_curve <- function(points, look) {
    if (anyNA(points$x)) return(graphics::abline(h = points$y[1], col = look$col, lty = 3))
    points <- points[order(points$x), ]
    low <- points$y - 2 * points$mcse
    high <- points$y + 2 * points$mcse
    if (nrow(points) == 1) graphics::segments(points$x, low, points$x, high, col = look$col)
    graphics::polygon(c(points$x, rev(points$x)), c(low, rev(high)), col = grDevices::adjustcolor(look$col, 0.2),
                      border = NA)
    graphics::lines(points$x, points$y, type = "o", col = look$col, pch = look$pch, lty = look$lty)
    short <- points[points$failed > 0, ]
    if (!nrow(short)) return()
    graphics::points(short$x, short$y, cex = 2.2)
    graphics::text(short$x, short$y, paste0(short$failed, "/", short$replications), pos = 3, cex = 0.7, xpd = NA)
}

partial_note <- function(cell) if (cell$partial) sprintf("PARTIAL: one shard, with %d replications.", cell$replications)

draw_curves <- function(found, heading, reference, plain) {
    points <- found$points
    lines <- unique(points$line)
    panels <- unique(points$panel[order(points$N, points$periods)])
    is_size <- found$axis %in% c("N", "T")
    reach <- 2 * ifelse(is.na(points$mcse), 0, points$mcse)
    heights <- range(points$y - reach, points$y + reach, reference, if (heading == "Rejection rate") 0:1)
    panel <- function(k) {
        own <- points[points$panel == panels[[k]], ]
        graphics::plot(range(points$x, na.rm = TRUE), heights, type = "n", log = if (is_size) "x" else "",
                       xaxt = if (is_size) "n" else "s", xlab = found$axis, ylab = heading, main = panels[[k]])
        if (is_size) graphics::axis(1, unique(points$x))
        graphics::abline(h = reference, col = "grey40", lty = 2)
        for (line in unique(own$line)) draw_curve(own[own$line == line, ], style_of(match(line, lines)))
    }
    notes <- c("Bands are two Monte Carlo standard errors on each side.", partial_note(found$cell),
               if (any(points$failed > 0)) "Ringed points leave out failed replications: failed/all.")
    draw_page(length(panels), panel, c(list(legend = lines), style_of(seq_along(lines))), title_of(found$cell), notes,
              plain)
}

draw_laws <- function(laws, se, plain) {
    panel <- function(k) {
        law <- laws[[k]]
        cell <- law$cell
        ends <- range(-4.5, 4.5, if (is.null(se)) law$scores else pmax(-10, pmin(10, law$scores)))
        bars <- graphics::hist(pmax(ends[1], pmin(ends[2], law$scores)), seq(ends[1], ends[2], length.out = 37),
                               plot = FALSE)
        sizes <- paste(c("N =", "T ="), c(cell$N, cell[["T"]]))
        failed <- cell$replications - length(law$scores)
        graphics::plot(bars, freq = FALSE, col = colours[[6]], border = NA, ylim = c(0, max(0.4, bars$density)),
                       main = toString(c(sizes, if (failed) paste(failed, "failed"))),
                       xlab = if (is.null(se)) "Error over its SD" else "t statistic")
        grid <- seq(ends[1], ends[2], length.out = 181)
        graphics::lines(grid, stats::dt(grid, law$df))
        graphics::legend("topleft", if (is.finite(law$df)) sprintf("t(%.4g)", round(law$df, 1)) else "N(0, 1)",
                         bty = "n", inset = c(-0.08, 0), cex = 0.9)
        if (!is.null(se)) graphics::abline(v = c(-1, 1) * stats::qt((1 + cell$level) / 2, law$df), lty = 2)
    }
    cell <- laws[[1]]$cell
    note <- if (is.null(se)) "Each error is over the standard deviation of the cell's estimates." else
        "Dashes are the critical values. The outer bars hold all beyond 10."
    key <- list(legend = c(if (is.null(se)) "Estimates" else se, "Law"), col = c(colours[[6]], "black"), lwd = c(8, 1))
    draw_page(length(laws), panel, key, title_of(cell, cell$variant[nzchar(cell$variant)], cell$label),
              c(note, partial_note(cell)), plain)
}
