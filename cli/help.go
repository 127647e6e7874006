package cli

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/scenes"
)

const (
	helpWidth = 100
	// sectionKey is the annotation that holds a flag's heading in the help.
	sectionKey = "section"
)

// addSection gives a command a set of flags, with their heading and their completions.
func addSection(cmd *cobra.Command, heading string, set *pflag.FlagSet) {
	cmd.Flags().SortFlags, set.SortFlags = false, false
	set.VisitAll(func(flag *pflag.Flag) {
		if cmd.Flags().Lookup(flag.Name) != nil {
			return // the command has its own
		}
		flag.Annotations = map[string][]string{sectionKey: {heading}}
		cmd.Flags().AddFlag(flag)
		if flag.NoOptDefVal == "" && !strings.Contains(flag.Value.Type()+flag.Usage, "FILE") {
			words := cobra.FixedCompletions(cmdline.Choices(flag), cobra.ShellCompDirectiveNoFileComp)
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag.Name, words))
		}
	})
}

// addHelpAndCompletion adds cobra's own two commands, and makes them refuse a word that they do not know.
// They keep the output that root has by then.
func addHelpAndCompletion(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				if _, rest, _ := root.Find(args); len(rest) > 0 {
					return fmt.Errorf("there is no command %q", rest[0])
				}
				return nil
			}
		case "completion":
			cmd.Args, cmd.Example = cobra.ArbitraryArgs, "  source <(cphm completion bash)"
			cmd.RunE = func(*cobra.Command, []string) error {
				return errors.New("name a shell: bash, zsh, fish or powershell")
			}
		}
	}
}

func printUsage(cmd *cobra.Command) error {
	var text strings.Builder
	fmt.Fprintf(&text, "Usage:\n  %s\n", cmd.UseLine())
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "  %s COMMAND [flags]\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if !sub.Hidden {
				fmt.Fprintf(&text, "  %-12s%s\n", sub.Name(), sub.Short)
			}
		}
	}
	if cmd.HasExample() {
		fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)
	}
	var headings []string
	sections := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		heading := "Other"
		if section := flag.Annotations[sectionKey]; section != nil {
			if !cmd.HasParent() {
				return // they would bury the commands
			}
			heading = section[0]
		}
		if sections[heading] == nil {
			headings, sections[heading] = append(headings, heading), new(pflag.FlagSet)
		}
		sections[heading].AddFlag(flag)
	})
	for _, heading := range headings {
		fmt.Fprintf(&text, "\n%s:\n%s", heading, sections[heading].FlagUsagesWrapped(helpWidth))
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), text.String())
	return err
}

var inputHelp = sync.OnceValue(func() string {
	text, line := "INPUT is a mesh, point cloud or volume file, a scene file (.json), or a built-in name:\n", " "
	for _, builtin := range scenes.Builtins() {
		if len(line)+len(builtin.Name) > 80 {
			text, line = text+line+"\n", " "
		}
		line += " " + builtin.Name
	}
	return text + line
})

func isBuiltin(name string) bool {
	_, found := scenes.FindBuiltin(name)
	return found
}

func isBareWord(name string) bool { return !strings.ContainsAny(name, `./\`) }

// completeInput offers the built-in names that fit, and else leaves the shell to offer files.
func completeInput(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []cobra.Completion
	for _, builtin := range scenes.Builtins() {
		if typed != "" && strings.HasPrefix(builtin.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(builtin.Name, builtin.Title))
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
