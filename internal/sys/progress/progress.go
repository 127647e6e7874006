// Package progress carries a progress callback in a context, so that calls which share a set-up each report to their own caller.
package progress

import "context"

// Func is told the stage under way, and how much of that stage is done.
type Func = func(stage string, fraction float64)

type key struct{}

// To returns a context whose work is reported to a function, or to nobody if that is nil.
func To(ctx context.Context, report Func) context.Context {
	return context.WithValue(ctx, key{}, report)
}

// Of returns the context's callback, or else the given one. It never returns nil.
func Of(ctx context.Context, otherwise Func) Func {
	report, found := ctx.Value(key{}).(Func)
	if !found {
		report = otherwise
	}
	if report == nil {
		return func(string, float64) {}
	}
	return report
}

// Part returns a context for one share of some work, which starts when another share is done.
func Part(ctx context.Context, done, share float64) context.Context {
	report := Of(ctx, nil)
	return To(ctx, func(stage string, fraction float64) { report(stage, done+share*fraction) })
}
