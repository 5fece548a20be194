"""Portuguese for each of the report's phrases and each note."""

from pandas_epi.report.language.portuguese_notes import NOTES

PORTUGUESE = {
    **NOTES,
    # Measures and tests
    "counts": "frequências",
    "expected counts": "frequências esperadas",
    "row percentages": "percentuais por linha",
    "column percentages": "percentuais por coluna",
    "Pearson residuals": "resíduos de Pearson",
    "mean (SD)": "média (DP)",
    "median (IQR)": "mediana (IIQ)",
    "Odds ratio": "Razão de chances",
    "Risk ratio": "Razão de riscos",
    "Prevalence ratio": "Razão de prevalências",
    "Risk difference": "Diferença de riscos",
    "% points": "pontos %",
    "Prevalence difference": "Diferença de prevalências",
    "Risk": "Risco",
    "Share exposed": "Proporção de expostos",
    "Prevalence": "Prevalência",
    "Cases exposed": "Casos expostos",
    "Controls exposed": "Controles expostos",
    "Ratio of odds ratios": "Razão de razões de chances",
    "Standardised difference": "Diferença padronizada",
    "Kappa": "Kappa",
    "Odds": "Chance",
    "Odds ratio of exposure": "Razão de chances de exposição",
    "Rate": "Taxa",
    "Rate ratio": "Razão de taxas",
    "Rate difference": "Diferença de taxas",
    "Standardised rate": "Taxa padronizada",
    "Standardised risk": "Risco padronizado",
    "SMR": "RMP",
    "Attributable fraction in the exposed": "Fração atribuível nos expostos",
    "Population attributable fraction": "Fração atribuível populacional",
    "Prevented fraction": "Fração prevenida",
    "Excess relative risk": "Excesso de risco relativo",
    "Number needed to treat": "Número necessário para tratar",
    "Number needed to harm": "Número necessário para causar dano",
    "Relative difference": "Diferença relativa",
    "Multiplicative interaction": "Interação multiplicativa",
    "Interaction contrast": "Contraste de interação",
    "RERI": "RERI",
    "Attributable proportion": "Proporção atribuível",
    "Synergy index": "Índice de sinergia",
    "Sensitivity": "Sensibilidade",
    "Specificity": "Especificidade",
    "Positive predictive value": "Valor preditivo positivo",
    "Negative predictive value": "Valor preditivo negativo",
    "Positive likelihood ratio": "Razão de verossimilhança positiva",
    "Negative likelihood ratio": "Razão de verossimilhança negativa",
    "Accuracy": "Acurácia",
    "Diagnostic odds ratio": "Razão de chances diagnóstica",
    "Test of association": "Teste de associação",
    "Homogeneity of the {measure}": "Homogeneidade da {measure}",
    "Total χ²": "χ² total",
    "Test for trend": "Teste de tendência",
    "Trend in the {measure}": "Tendência da {measure}",
    "Test of terms": "Teste dos termos",
    "Comparison with the model above": "Comparação com o modelo acima",
    "Goodness of fit": "Qualidade do ajuste",
    "Test of the {measure}": "Teste da {measure}",
    "Mean": "Média",
    "Mean difference": "Diferença de médias",
    "Balance": "Balanceamento",
    "Adjusted risk": "Risco ajustado",
    # Methods
    "Wilson score limits": "limites de escore de Wilson",
    "Clopper–Pearson exact limits": "limites exatos de Clopper–Pearson",
    "mid-p exact limits": "limites exatos mid-p",
    "Wald limits": "limites de Wald",
    "score limits": "limites de escore",
    "Woolf limits and Wald test": "limites de Woolf e teste de Wald",
    "Haldane estimate with Woolf limits and Wald test": (
        "estimativa de Haldane com limites de Woolf e teste de Wald"
    ),
    "conditional maximum-likelihood estimate with exact limits and test": (
        "estimativa de máxima verossimilhança condicional com limites e teste exatos"
    ),
    "median-unbiased estimate with mid-p limits and test": (
        "estimativa não viesada na mediana com limites e teste mid-p"
    ),
    "conditional maximum-likelihood estimate with likelihood-ratio limits and test": (
        "estimativa de máxima verossimilhança condicional com limites e teste da razão de verossimilhanças"
    ),
    "Cornfield score limits and test": "limites e teste de escore de Cornfield",
    "maximum-likelihood estimate with Cornfield score limits and test": (
        "estimativa de máxima verossimilhança com limites e teste de escore de Cornfield"
    ),
    "Mantel–Haenszel estimate with Robins–Breslow–Greenland limits": (
        "estimativa de Mantel–Haenszel com limites de Robins–Breslow–Greenland"
    ),
    "maximum-likelihood estimate with Wald limits and test": (
        "estimativa de máxima verossimilhança com limites e teste de Wald"
    ),
    "Woolf's inverse-variance estimate with Wald limits and test": (
        "estimativa de Woolf pelo inverso da variância com limites e teste de Wald"
    ),
    "Gart's weighted arithmetic mean, limits and test": (
        "média aritmética ponderada, limites e teste de Gart"
    ),
    "Gart's weighted harmonic mean, limits and test": "média harmônica ponderada, limites e teste de Gart",
    "standardised to the cases, with delta-method limits and test": (
        "padronizada pelos casos, com limites e teste pelo método delta"
    ),
    "standardised to the controls, with delta-method limits and test": (
        "padronizada pelos controles, com limites e teste pelo método delta"
    ),
    "standardised to all subjects, with delta-method limits and test": (
        "padronizada por todos, com limites e teste pelo método delta"
    ),
    "indirectly standardised estimate": "estimativa por padronização indireta",
    "Cornfield's simultaneous limits and test": "limites e teste simultâneos de Cornfield",
    "Katz limits and Wald test": "limites de Katz e teste de Wald",
    "Koopman score limits and test": "limites e teste de escore de Koopman",
    "Mantel–Haenszel estimate with score limits and test": (
        "estimativa de Mantel–Haenszel com limites e teste de escore"
    ),
    "Mantel–Haenszel estimate with Greenland–Robins limits": (
        "estimativa de Mantel–Haenszel com limites de Greenland–Robins"
    ),
    "Wald limits and test": "limites e teste de Wald",
    "Newcombe hybrid score limits and test": "limites e teste de escore híbrido de Newcombe",
    "Miettinen–Nurminen score limits and test": "limites e teste de escore de Miettinen–Nurminen",
    "Mantel–Haenszel estimate with Sato limits": "estimativa de Mantel–Haenszel com limites de Sato",
    "logistic regression": "regressão logística",
    "conditional logistic regression": "regressão logística condicional",
    "Firth's penalised logistic regression": "regressão logística penalizada de Firth",
    "Firth's penalised conditional logistic regression": (
        "regressão logística condicional penalizada de Firth"
    ),
    "Poisson regression": "regressão de Poisson",
    "regression of the log odds ratio": "regressão do logaritmo da razão de chances",
    "Prentice's model of exposure": "modelo de exposição de Prentice",
    "Prentice's model of exposure with Firth's penalty": (
        "modelo de exposição de Prentice com a penalização de Firth"
    ),
    "likelihood-ratio test": "teste da razão de verossimilhanças",
    "a limit from Firth's penalised profile likelihood": "limite da verossimilhança perfilada penalizada de Firth",
    "profile-likelihood limits": "limites de verossimilhança perfilada",
    "robust (HC0) limits": "limites robustos (HC0)",
    "cluster-robust limits": "limites robustos a conglomerados",
    "Wald limits from the conditional likelihood": "limites de Wald pela verossimilhança condicional",
    "Wald limits from the fitted tables": "limites de Wald pelas tabelas ajustadas",
    "Wald test": "teste de Wald",
    "score test": "teste de escore",
    "deviance test": "teste da deviance",
    "Pearson's χ² test": "teste χ² de Pearson",
    "Hosmer–Lemeshow test": "teste de Hosmer–Lemeshow",
    "delta-method limits": "limites pelo método delta",
    "direct standardisation with Fay–Feuer gamma limits": (
        "padronização direta com limites gama de Fay–Feuer"
    ),
    "exact Poisson limits": "limites exatos de Poisson",
    "mid-p Poisson limits": "limites mid-p de Poisson",
    "Wald limits on the log scale": "limites de Wald na escala logarítmica",
    "score limits and test": "limites e teste de escore",
    "ratio of discordant pairs with score limits and McNemar's test": (
        "razão de pares discordantes com limites de escore e teste de McNemar"
    ),
    "ratio of discordant pairs with exact limits and test": (
        "razão de pares discordantes com limites e teste exatos"
    ),
    "ratio of discordant pairs with mid-p limits and test": (
        "razão de pares discordantes com limites e teste mid-p"
    ),
    "Cohen's estimate with Fleiss–Cohen–Everitt limits and test": (
        "estimativa de Cohen com limites e teste de Fleiss–Cohen–Everitt"
    ),
    "Mantel's extension test": "teste da extensão de Mantel",
    "Cochran–Armitage test": "teste de Cochran–Armitage",
    "exact permutation test": "teste exato de permutação",
    "Monte Carlo permutation test": "teste de permutação de Monte Carlo",
    "conditional score test": "teste de escore condicional",
    "exact conditional test": "teste condicional exato",
    "Monte Carlo conditional test": "teste condicional de Monte Carlo",
    "Paula's isotonic test": "teste isotônico de Paula",
    "isotonic likelihood-ratio test": "teste isotônico da razão de verossimilhanças",
    "most powerful unbiased conditional test": "teste condicional não viesado mais poderoso",
    "Woolf's test": "teste de Woolf",
    "Cochran's test": "teste de Cochran",
    "Welch's t-test": "teste t de Welch",
    "Welch's analysis of variance": "análise de variância de Welch",
    "Wilcoxon rank-sum test": "teste da soma de postos de Wilcoxon",
    "Kruskal–Wallis test": "teste de Kruskal–Wallis",
    "Cochran–Mantel–Haenszel mean score test": "teste de escores médios de Cochran–Mantel–Haenszel",
    "Cochran–Mantel–Haenszel correlation test": "teste de correlação de Cochran–Mantel–Haenszel",
    "Yates's χ² test": "teste χ² de Yates",
    "likelihood-ratio χ² test": "teste χ² da razão de verossimilhanças",
    "Neyman's χ² test": "teste χ² de Neyman",
    "Fisher's exact test": "teste exato de Fisher",
    "Monte Carlo test": "teste de Monte Carlo",
    "Cochran–Mantel–Haenszel test": "teste de Cochran–Mantel–Haenszel",
    "Breslow–Day test": "teste de Breslow–Day",
    "conditional likelihood-ratio test": "teste da razão de verossimilhanças condicional",
    "Zelen's exact test": "teste exato de Zelen",
    "Monte Carlo version of Zelen's exact test": "versão de Monte Carlo do teste exato de Zelen",
    "Zelen's asymptotic test": "teste assintótico de Zelen",
    "Breslow–Day test with Tarone's correction": "teste de Breslow–Day com a correção de Tarone",
    "Exact": "Exato",
    "Score": "Escore",
    "Likelihood": "Verossimilhança",
    "Likelihood ratio": "Razão de verossimilhanças",
    "Conditional likelihood ratio": "Razão de verossimilhanças condicional",
    "Maximum likelihood": "Máxima verossimilhança",
    "Arithmetic": "Aritmética",
    "Harmonic": "Harmônica",
    "Case standardized": "Padronizada pelos casos",
    "Control standardized": "Padronizada pelos controles",
    "Total standardized": "Padronizada por todos",
    "Indirect": "Indireta",
    "Mean score": "Escores médios",
    "Zelen asymptotic": "Zelen assintótico",
    "Asymptotic": "Assintótico",
    "Isotonic": "Isotônico",
    "Isotonic likelihood ratio": "Razão de verossimilhanças isotônica",
    "Profile": "Perfilada",
    "Robust": "Robusto",
    "Cluster": "Conglomerados",
    "linear regression": "regressão linear",
    "F test": "teste F",
    "t limits": "limites t",
    "Welch's limits and test": "limites e teste de Welch",
    "standardisation by {model}": "padronização por {model}",
    "inverse-probability weighting by a logistic model of exposure": (
        "ponderação pelo inverso da probabilidade, por modelo logístico da exposição"
    ),
    "doubly robust estimation by {model} and a logistic model of exposure": (
        "estimação duplamente robusta por {model} e modelo logístico da exposição"
    ),
    "for the whole sample": "para toda a amostra",
    "for the exposed": "para os expostos",
    "with robust limits": "com limites robustos",
    "Standardisation": "Padronização",
    "Doubly robust": "Duplamente robusta",
    # Headers and labels
    "Joint effects": "Efeitos conjuntos",
    "Each within the other": "Cada uma dentro da outra",
    "Interaction": "Interação",
    "Both": "Ambos",
    "Pairs with the event": "Pares com o evento",
    "First only": "Só o primeiro",
    "Second only": "Só o segundo",
    "Neither": "Nenhum",
    "Log-likelihood": "Log-verossimilhança",
    "AIC": "AIC",
    "Deviance": "Deviance",
    "Residual df": "gl residuais",
    "Expected": "Esperado",
    "Observed": "Observado",
    "Agreement": "Concordância",
    "Fitted": "Ajustado",
    "Pearson": "Pearson",
    "Residual": "Resíduo",
    "Leverage": "Alavancagem",
    "Displacement": "Deslocamento",
    "Correlation": "Correlação",
    "Change, %": "Variação, %",
    "Weight": "Peso",
    "Count": "Valor",
    "Reject below": "Rejeitar abaixo de",
    "Reject above": "Rejeitar acima de",
    "Probability of rejecting": "Probabilidade de rejeitar",
    "Against": "Alternativa",
    "Power": "Poder",
    "Coefficient": "Coeficiente",
    "SE": "EP",
    "df": "gl",
    "Estimate": "Estimativa",
    "Characteristic": "Característica",
    "one-sided {level}% CI": "IC {level}% unilateral",
    "{level}% CI": "IC {level}%",
    "CI": "IC",
    "{limit} to treat": "{limit} para tratar",
    "{limit} to harm": "{limit} para causar dano",
    "{value} (reference)": "{value} (referência)",
    "{measure} per {per}": "{measure} por {per}",
    "Baseline": "Linha de base",
    "{level} vs {reference}": "{level} vs. {reference}",
    "{low} to {high}": "{low} a {high}",
    "{first} or {last}": "{first} ou {last}",
    "{first} and {last}": "{first} e {last}",
    "{column}: {level} vs {reference}, at {within}": "{column}: {level} vs. {reference}, em {within}",
    "Level": "Nível",
    "Exposure": "Exposição",
    "Stratum": "Estrato",
    "SMD": "DPM",
    "Missing": "Faltantes",
    "Overall": "Total",
    "All": "Todos",
    "Outcome": "Desfecho",
    "Test": "Teste",
    "Term": "Termo",
    "Terms": "Termos",
    "Adjusted": "Ajustada",
    "Crude": "Bruta",
    "adjusted": "ajustada",
    "crude": "bruta",
    "Candidate": "Candidata",
    "Measure": "Medida",
    "Role": "Papel",
    "Step": "Passo",
    "Adjusted for": "Ajustada por",
    "Weights": "Pesos",
    "Method": "Método",
    "Columns": "Colunas",
    "Model": "Modelo",
    "None": "Nenhum",
    "Matched {measure}": "{measure} pareada",
    "Adjusted {measure}": "{measure} ajustada",
    "Events/person-time": "Eventos/pessoa-tempo",
    "Events/total": "Eventos/total",
    "{measure} or estimate": "{measure} ou estimativa",
    "Direction": "Direção",
    "Reading": "Leitura",
    "Exposed": "Expostos",
    "Reference": "Referência",
    "Exposed events": "Eventos nos expostos",
    "Events": "Eventos",
    "Cases": "Casos",
    "Cases/controls": "Casos/controles",
    "Controls": "Controles",
    "Homogeneity": "Homogeneidade",
    "p for homogeneity": "p de homogeneidade",
    "p overall": "p global",
    "p for trend": "p de tendência",
    "Intercept": "Intercepto",
    "Association": "Associação",
    "Confounder": "Confundidora",
    "Modifier": "Modificadora",
    "increasing": "crescente",
    "decreasing": "decrescente",
    "none": "nenhuma",
    "modifier": "modificadora",
    "confounder": "confundidora",
    "neither": "nenhuma",
    "linear": "lineares",
    "quadratic": "quadráticos",
    "custom": "personalizados",
    "harmful": "nocivo",
    "protective": "protetor",
    "graded": "graduado",
    "reversal": "reversão",
    "drop": "retirar",
    "add": "incluir",
    "stop": "parar",
    "rank": "postos",
    "pooled rank": "postos combinados",
    "Before weighting": "Antes da ponderação",
    "After weighting": "Após a ponderação",
    "Denominator df": "gl do denominador",
    "E-value": "Valor E",
    "Limit": "Limite",
    "Covariate": "Covariável",
    "Mean (SD)": "Média (DP)",
    "SD": "DP",
    "Target": "Alvo",
    # Plots
    "% of the exposure level": "% do nível de exposição",
    "People": "Pessoas",
    "Δβ/SE of {term}": "Δβ/EP de {term}",
    "Covariate pattern": "Padrão de covariáveis",
    "Normal quantile": "Quantil normal",
    "Standardised deviance residual": "Resíduo da deviance padronizado",
    "Deviance residual": "Resíduo da deviance",
    "Pearson residual": "Resíduo de Pearson",
    "log scale": "escala logarítmica",
    # Footnotes
    "People left out for missing values: {count}.": "Pessoas excluídas por dados faltantes: {count}.",
    "{term}, per 1": "{term}, por 1",
    "Share of cases": "Proporção de casos",
    "Records left out for missing values: {count}.": "Registros excluídos por dados faltantes: {count}.",
    "Records": "Registros",
    "Firth's penalised Poisson regression": "regressão de Poisson penalizada de Firth",
    "penalised likelihood-ratio test": "teste da razão de verossimilhanças penalizada",
    "MOVER limits": "limites MOVER",
    "limits that allow for the standard's own sampling error": "limites que incorporam o erro amostral do padrão",
    "exact Wilcoxon rank-sum test": "teste exato da soma de postos de Wilcoxon",
    "Kruskal–Wallis test with a Monte Carlo p-value": "teste de Kruskal–Wallis com valor de p por Monte Carlo",
    "days": "dias",
    "hours": "horas",
    "minutes": "minutos",
    "seconds": "segundos",
    "Values are counts, with column percentages.": "Os valores são frequências, com percentuais por coluna.",
    "Values are counts, with row percentages.": "Os valores são frequências, com percentuais por linha.",
    "Values are {values}.": "Os valores são {values}.",
    "Percentages and summaries are of the people with a known value.": (
        "Percentuais e resumos referem-se às pessoas com valor conhecido."
    ),
    "SMD: the largest standardised difference between two groups.": (
        "DPM: a maior diferença padronizada de médias entre dois grupos."
    ),
    "SMD: standardised difference.": "DPM: diferença padronizada de médias.",
    "Homogeneity across strata: p {p} ({method}).": "Homogeneidade entre estratos: p {p} ({method}).",
    "Adjusted for {columns}: {measures}.": "Com ajuste por {columns}: {measures}.",
    "Homogeneity: {method}.": "Homogeneidade: {method}.",
    "Reference standard: {outcome}.": "Padrão de referência: {outcome}.",
    "Outcome: {outcome}.": "Desfecho: {outcome}.",
    "Exposure: {exposure}, {comparison} (reference).": "Exposição: {exposure}, {comparison} (referência).",
    "Positive test: {test} = {level}.": "Teste positivo: {test} = {level}.",
    "First: {first}. Second: {second}.": "Primeiro: {first}. Segundo: {second}.",
    "Event: {event}.": "Evento: {event}.",
    "each adjusted for the others among {columns}": (
        "cada exposição com ajuste pelas demais entre {columns}"
    ),
    "adjusted for {columns}": "com ajuste por {columns}",
    "At size {alpha}, it rejects beyond a critical count, and with probability γ at it.": (
        "Ao nível {alpha}, rejeita-se além de um valor crítico, e nele com probabilidade γ."
    ),
    "across strata of {columns}": "entre estratos de {columns}",
    "within sets of {columns}": "dentro dos conjuntos de {columns}",
    "Model terms: {terms}.": "Termos do modelo: {terms}.",
    "Sets with information: {used}; without: {skipped}.": (
        "Conjuntos com informação: {used}; sem: {skipped}."
    ),
    "P-values for whole exposures: {method}.": "Valores de p de cada exposição como um todo: {method}.",
    "{method} and Cochran–Mantel–Haenszel test": "{method} e teste de Cochran–Mantel–Haenszel",
    "from the {measure} ({method})": "a partir da {measure} ({method})",
    "{method} in {model}": "{method} em {model}",
    "{model} with {method}": "{model} com {method}",
    "Association with the outcome (among the unexposed) and with the exposure: {method}.": (
        "Associação com o desfecho (entre os não expostos) e com a exposição: {method}."
    ),
    "with {level} as the formerly exposed": "com {level} como ex-expostos",
    "with {weighting} weights": "com pesos {weighting}",
    "with continuity correction": "com correção de continuidade",
    "testing the value {null}": "testando o valor {null}",
    "one-sided (less)": "unilateral (menor)",
    "one-sided (greater)": "unilateral (maior)",
    "clustered by {columns}": "agrupados por {columns}",
    "Scores of {column}: {scores}.": "Escores de {column}: {scores}.",
    "E-values are VanderWeele and Ding's, for the estimate and for the limit nearer 1.": (
        "Os valores E são os de VanderWeele e Ding, para a estimativa e para o limite mais próximo de 1."
    ),
    (
        "Inverse-probability weights, {target}: from {low} to {high}. Effective sample size: {own} of {total}"
        " exposed, and {other} of {total_ref} at the reference."
    ): (
        "Pesos pelo inverso da probabilidade, {target}: de {low} a {high}. Tamanho efetivo da amostra: {own} "
        "de {total} expostos e {other} de {total_ref} na referência."
    ),
    # The methods paragraph
    "The outcome was {outcome}.": "O desfecho foi {outcome}.",
    "The outcomes were {outcome}.": "Os desfechos foram {outcome}.",
    "The reference was {levels}.": "A referência foi {levels}.",
    "The references were {levels}.": "As referências foram {levels}.",
    "{level} for {column}": "{level} para {column}",
    "Within each stratum we estimated the {measure} with its {interval} ({method}).": (
        "Em cada estrato, estimamos {measure} e seu {interval} ({method})."
    ),
    "Without adjustment we estimated the {measure} with its {interval} ({method}).": (
        "Sem ajuste, estimamos {measure} e seu {interval} ({method})."
    ),
    "Balance was judged by standardised differences, before and after weighting ({method}).": (
        "O balanceamento foi avaliado por diferenças padronizadas, antes e após a ponderação ({method})."
    ),
    "We estimated the {measure}, each with its {interval} ({method}).": (
        "Estimamos {measure}, cada qual com {interval} ({method})."
    ),
    "We estimated the {measure} with its {interval} ({method}).": (
        "Estimamos {measure} e seu {interval} ({method})."
    ),
    "The analysis included a test ({measure}: {method}).": (
        "A análise incluiu um teste ({measure}: {method})."
    ),
    "Homogeneity across strata was assessed ({method}).": (
        "Avaliou-se a homogeneidade entre estratos ({method})."
    ),
    "The analysis was repeated within each level of {columns}.": (
        "A análise foi repetida em cada nível de {columns}."
    ),
    "Characteristics are summarised as {summaries}, among the people with a known value.": (
        "As características são resumidas como {summaries}, entre as pessoas com valor conhecido."
    ),
    "Groups were compared by standardised differences.": (
        "Os grupos foram comparados por diferenças padronizadas."
    ),
    "P-values are from {tests}.": "Os valores de p vêm de {tests}.",
    "P-values are two-sided.": "Os valores de p são bilaterais.",
    "No one was left out for missing values.": "Ninguém foi excluído por dados faltantes.",
    "{who} with missing values were left out (n = {count}).": (
        "{who} com dados faltantes ficaram de fora (n = {count})."
    ),
    "{who} with missing values were left out of each analysis (n = {low} to {high}).": (
        "{who} com dados faltantes ficaram de fora de cada análise (n = {low} a {high})."
    ),
    "Analyses used pandas_epi.": "As análises usaram o pandas_epi.",
}
