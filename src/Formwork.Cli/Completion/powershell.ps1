Register-ArgumentCompleter -Native -CommandName formwork -ScriptBlock {
    param($typed, $command, $cursor)
    $before = @($command.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
    formwork '[complete]' @before ":$typed" | ForEach-Object { [System.Management.Automation.CompletionResult]::new($_) }
}
