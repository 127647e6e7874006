package analytic

import "math"

// descend finds the local minimum of f that lies downhill of the chart
// parameter v, by Newton's method on central differences.
func descend(v float64, f func(v float64) float64) float64 {
	const h, longestStep, settled = 1e-6, 0.01, 1e-6
	here := f(v)
	for range 100 {
		before, after := f(v-h), f(v+h)
		step := math.Copysign(longestStep, before-after)
		if bend := before - 2*here + after; bend > 0 {
			step = max(-longestStep, min(longestStep, h*(before-after)/(2*bend)))
		}
		for ; math.Abs(step) >= settled; step /= 2 {
			if next := f(v + step); next < here {
				here = next
				break
			}
		}
		v += step
		if math.Abs(step) < settled {
			break
		}
	}
	return v
}
