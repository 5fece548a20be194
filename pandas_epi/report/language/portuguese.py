"""Portuguese for each of the report's phrases."""

PORTUGUESE = {
    # A crosstab's remarks, and parts of notes
    "{count} left out for missing values": "{count} excluídos por dados faltantes",
    "{count} left out for other outcomes": "{count} excluídos por outros desfechos",
    "{count} more": "mais {count}",
    "both margins": "as duas margens",
    "the exposure totals": "os totais da exposição",
    "the outcome totals": "os totais do desfecho",
    "the grand total": "o total geral",
    "nothing": "nenhum total",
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
    "Annual percent change": "Variação percentual anual",
    "Average annual percent change": "Variação percentual anual média",
    "Change in level": "Mudança de nível",
    "Change in annual trend": "Mudança na tendência anual",
    "APC": "VPA",
    "AAPC": "VPAM",
    "Prais–Winsten": "Prais–Winsten",
    "Period": "Período",
    "Events in all": "Total de eventos",
    "Trend": "Tendência",
    "Proportion": "Proporção",
    "Standardised proportion": "Proporção padronizada",
    "Earlier trend continued": "Tendência anterior projetada",
    "weighted least squares with t limits that assume independent errors": (
        "mínimos quadrados ponderados com limites t que supõem erros independentes"
    ),
    "quasi-Poisson regression with t limits that assume independent errors": (
        "regressão quase-Poisson com limites t que supõem erros independentes"
    ),
    "Prais–Winsten regression with t limits": "regressão de Prais–Winsten com limites t",
    "The trend is in the logarithm of the {measure}, over {column}.": (
        "A tendência é a do logaritmo da {measure}, ao longo de {column}."
    ),
    "The joinpoints were specified, and the average weights each segment by its length.": (
        "Os pontos de inflexão foram especificados, e a média pondera cada segmento por sua duração."
    ),
    (
        "Joinpoints were placed by a search of the observed periods, and the limits allow for that. The average "
        "weights each segment by its length."
    ): (
        "Os pontos de inflexão foram localizados por busca entre os períodos observados, e os limites levam isso "
        "em conta. A média pondera cada segmento por sua duração."
    ),
    (
        "The number of joinpoints, up to three, was chosen by the Bayesian information criterion (BIC3), and their"
        " places by a search of the observed periods. The average weights each segment by its length."
    ): (
        "O número de pontos de inflexão, até três, foi escolhido pelo critério de informação bayesiano (BIC3), e "
        "suas posições por busca entre os períodos observados. A média pondera cada segmento por sua duração."
    ),
    "The level and the slope could change from {period}, and both changes are ratios.": (
        "O nível e a inclinação puderam mudar a partir de {period}, e ambas as mudanças são razões."
    ),
    "Harmonic terms allowed for a season of {count} periods.": (
        "Termos harmônicos representaram uma sazonalidade de {count} períodos."
    ),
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
    "Slope index of inequality": "Índice angular de desigualdade",
    "Relative index of inequality": "Índice relativo de desigualdade",
    "Concentration index": "Índice de concentração",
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
    "Ratio of means": "Razão de médias",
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
    "Events/{unit}": "Eventos/{unit}",
    "person-time": "pessoa-tempo",
    "person-{unit}": "pessoa-{unit}",
    "person-{unit}s": "pessoas-{unit}",
    "Events/total": "Eventos/total",
    "{measure} or estimate": "{measure} ou estimativa",
    "Direction": "Direção",
    "Reading": "Leitura",
    "Exposed": "Expostos",
    "Reference": "Referência",
    "Exposed events": "Eventos nos expostos",
    "Events": "Eventos",
    "Cases": "Casos",
    "Events/non-events": "Eventos/não eventos",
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
    "{term}, per {amount}": "{term}, por {amount}",
    "{term}, per SD ({amount})": "{term}, por DP ({amount})",
    "Share of cases": "Proporção de casos",
    "Records left out for missing values: {count}.": "Registros excluídos por dados faltantes: {count}.",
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
    "Homogeneity across strata: {p} ({method}).": "Homogeneidade entre estratos: {p} ({method}).",
    "Adjusted for {columns}: {measures}.": "Com ajuste por {columns}: {measures}.",
    "Homogeneity: {method}.": "Homogeneidade: {method}.",
    "Reference standard: {outcome}.": "Padrão de referência: {outcome}.",
    "Outcome: {outcome}.": "Desfecho: {outcome}.",
    "Exposure: {exposure}, {comparison} (reference).": "Exposição: {exposure}, {comparison} (referência).",
    "Positive test: {test}.": "Teste positivo: {test}.",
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
    "a restricted cubic spline": "um spline cúbico restrito",
    "a natural cubic spline": "um spline cúbico natural",
    "a cyclic cubic spline": "um spline cúbico cíclico",
    "a B-spline": "um B-spline",
    "a polynomial": "um polinômio",
    "Spline": "Spline",
    "Polynomial": "Polinômio",
    "nonlinear": "não linear",
    "{spline} with knots at {knots}": "{spline} com nós em {knots}",
    "Curve for {term}: {spline}.": "Curva de {term}: {spline}.",
    "We modelled {term} as {spline}.": "Modelamos {term} como {spline}.",
    "A curve has no single estimate; its p-value tests all its coefficients ({method}).": (
        "Uma curva não tem uma estimativa única; seu valor de p testa todos os seus coeficientes ({method})."
    ),
    "p for non-linearity": "p de não linearidade",
    "non-linearity": "a não linearidade",
    "the overall association": "a associação global",
    "P-values for the whole curve: {method}.": "Valores de p da curva inteira: {method}.",
    "Overall {overall}; non-linearity {curved}": "Global: {overall}; não linearidade: {curved}",
    "People, %": "Pessoas, %",
    "Records, %": "Registros, %",
    "each curve as a whole": "cada curva como um todo",
    "Coefficient of the spline": "Coeficiente do spline",
    "{term} (whole curve: {p})": "{term} (curva inteira: {p})",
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
    "clustered by the combination of {columns}": "agrupados pela combinação de {columns}",
    "with {limits}": "com {limits}",
    "generalised estimating equations with an exchangeable correlation": (
        "equações de estimação generalizadas com correlação permutável"
    ),
    "generalised estimating equations with a first-order autoregressive correlation over {visit}": (
        "equações de estimação generalizadas com correlação autorregressiva de primeira ordem ao longo de {visit}"
    ),
    "bias-reduced (CR2) cluster-robust limits on Satterthwaite's degrees of freedom": (
        "limites robustos a conglomerados com correção de viés (CR2) e graus de liberdade de Satterthwaite"
    ),
    "There were {records} records in {clusters} clusters.": "Havia {records} registros em {clusters} conglomerados.",
    "There were {clusters} clusters.": "Havia {clusters} conglomerados.",
    "The estimated correlation within clusters was {value}.": (
        "A correlação estimada dentro dos conglomerados foi de {value}."
    ),
    "The estimated correlation between successive visits was {value}.": (
        "A correlação estimada entre visitas sucessivas foi de {value}."
    ),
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
    "P-values are two-sided.": "Os valores de p são bilaterais.",
    "Analyses used pandas_epi.": "As análises usaram o pandas_epi.",
    # Time to event
    "Hazard ratio": "Razão de taxas de falha",
    "Subdistribution hazard ratio": "Razão de taxas de falha da subdistribuição",
    "Survival": "Sobrevida",
    "Median time to event": "Tempo mediano até o evento",
    "Median follow-up": "Seguimento mediano",
    "Restricted mean survival": "Sobrevida média restrita",
    "Restricted mean time lost": "Tempo médio restrito perdido",
    "Restricted mean difference": "Diferença de sobrevida média restrita",
    "Restricted mean difference in time lost": "Diferença de tempo médio restrito perdido",
    "Comparison of survival": "Comparação da sobrevida",
    "Test of proportional hazards": "Teste de taxas de falha proporcionais",
    "negative binomial regression": "regressão binomial negativa",
    "proportional-odds logistic regression": "regressão logística de chances proporcionais",
    "multinomial logistic regression": "regressão logística multinomial",
    "Test of proportional odds": "Teste de chances proporcionais",
    "proportional odds": "chances proporcionais",
    "Brant's test": "teste de Brant",
    "Brant's test with a robust covariance": "teste de Brant com covariância robusta",
    "Position": "Posição",
    "covariance with the rank, with {limits}": "covariância com o posto, com {limits}",
    "{model} on the rank, with {limits}": "{model} sobre o posto, com {limits}",
    "the lowest value": "menor valor",
    "the highest value": "maior valor",
    "People were ranked by {position}, from {low} (rank 0) to {high} (rank 1).": (
        "As pessoas foram ordenadas por {position}: {low} (posto 0) a {high} (posto 1)."
    ),
    "Within each group, people were ranked by {position}, from {low} (rank 0) to {high} (rank 1).": (
        "Em cada grupo, as pessoas foram ordenadas por {position}: {low} (posto 0) a {high} (posto 1)."
    ),
    "A negative index, or a relative index under 1, means more of the outcome towards rank 0.": (
        "Um índice negativo, ou um índice relativo abaixo de 1, indica que o desfecho é maior perto do posto 0."
    ),
    "Odds are of a higher level of {outcome}, in the order {levels}.": (
        "As chances são de um nível mais alto de {outcome}, na ordem {levels}."
    ),
    "Each level of {outcome} is compared with {level}.": "Cada nível de {outcome} é comparado com {level}.",
    "P-values for whole exposures are for all the outcome's levels together.": (
        "Os valores de p de cada exposição como um todo são para todos os níveis do desfecho em conjunto."
    ),
    "A curve's p-value is for all the outcome's levels together.": (
        "O valor de p de uma curva é para todos os níveis do desfecho em conjunto."
    ),
    "The variance is μ + αμ², with α = {alpha}.": "A variância é μ + αμ², com α = {alpha}.",
    "Cox regression": "regressão de Cox",
    "Fine–Gray regression": "regressão de Fine–Gray",
    "Kaplan–Meier method": "método de Kaplan–Meier",
    "reverse Kaplan–Meier method": "método de Kaplan–Meier reverso",
    "Aalen–Johansen method": "método de Aalen–Johansen",
    "log-log limits": "limites log-log",
    "limits on the log scale": "limites na escala logarítmica",
    "exact limits": "limites exatos",
    "Efron's method for ties": "método de Efron para empates",
    "Breslow's method for ties": "método de Breslow para empates",
    "Grambsch–Therneau test": "teste de Grambsch–Therneau",
    "A count is missing.": "Falta uma contagem.",
    "log-rank test": "teste de log-rank",
    "stratified by {columns}": "com estratificação por {columns}",
    "Competing event: {event}.": "Evento competitivo: {event}.",
    "People were at risk from {entry} to {time}.": "As pessoas estiveram sob risco de {entry} até {time}.",
    "Time": "Tempo",
    "{measure} up to {time}": "{measure} até {time}",
    "{measure} at {time}": "{measure} em {time}",
    "Cumulative incidence": "Incidência acumulada",
    "All terms": "Todos os termos",
    "the test of all terms": "o teste de todos os termos",
    "higher": "mais altos",
    "lower": "mais baixos",
    "All the outcome's levels together": "Todos os níveis do desfecho em conjunto",
    "Its limits are from the profile likelihood.": "Seus limites vêm da verossimilhança perfilada.",
    "Not reached": "Não atingido",
    "NR": "NA",
    "Events so far": "Eventos acumulados",
    "At risk": "Sob risco",
    "Curves were read at {times}.": "As curvas foram lidas em {times}.",
    "Number at risk": "Número sob risco",
    "Log-rank {p}": "Log-rank: {p}",
    "Cause-specific log-rank {p}": "Log-rank de causa específica: {p}",
    "Log hazard ratio": "Log da razão de taxas de falha",
    "years": "anos",
    "months": "meses",
    "weeks": "semanas",
    "year": "ano",
    "month": "mês",
    "week": "semana",
    "day": "dia",
    "hour": "hora",
    "minute": "minuto",
    "second": "segundo",
    "robust limits": "limites robustos",
    "{term} ({p})": "{term} ({p})",
    "{term} (all levels: {p})": "{term} (todos os níveis: {p})",
    # Surveys
    "Values are weighted to the survey's population.": "Os valores são ponderados para a população da pesquisa.",
    "weights {columns}": "pesos {columns}",
    "{count} replicate weights": "{count} pesos de replicação",
    "strata {columns}": "estratos {columns}",
    "clusters {columns}": "conglomerados {columns}",
    "a finite-population correction": "correção para população finita",
    "Estimates and percentages allow for the survey's design ({design}); counts of people are unweighted.": (
        "Estimativas e percentuais consideram o plano amostral ({design}); as contagens de pessoas não são "
        "ponderadas."
    ),
    "with design-based limits": "com limites baseados no plano amostral",
    "direct standardisation with {method}": "padronização direta com {method}",
    "design-based limits": "limites baseados no plano amostral",
    "design-adjusted Wald test": "teste de Wald ajustado ao plano amostral",
    "design-based rank test": "teste de postos baseado no plano amostral",
    "Rao–Scott test": "teste de Rao–Scott",
    "logit limits": "limites na escala logit",
    "Korn–Graubard limits": "limites de Korn–Graubard",
    "Strata with one cluster add no variance.": "Estratos com um só conglomerado não acrescentam variância.",
    "Strata with one cluster are measured from the overall mean.": (
        "Estratos com um só conglomerado são medidos a partir da média geral."
    ),
    "Standardised prevalence": "Prevalência padronizada",
    "Events/total (weighted %)": "Eventos/total (% ponderado)",
    "Weighted total": "Total ponderado",
    "Design effect": "Efeito do plano",
    "Design df": "gl do plano",
    "Design-based": "Baseado no plano",
    # Subgroups, outbreaks, markers and plans
    "Area under the curve": "Área sob a curva",
    "Difference in area": "Diferença de área",
    "DeLong's limits and test": "limites e teste de DeLong",
    "Fleiss's formula": "fórmula de Fleiss",
    "noncentral t distribution": "distribuição t não central",
    "Schoenfeld's formula": "fórmula de Schoenfeld",
    "Wald interval": "intervalo de Wald",
    "ISO weeks, from Monday": "semanas ISO, a partir de segunda-feira",
    "epidemiological weeks, from Sunday": "semanas epidemiológicas, a partir de domingo",
    "Interaction: {method}.": "Interação: {method}.",
    "The threshold is that with the highest Youden index in these data.": (
        "O ponto de corte é o de maior índice de Youden nestes dados."
    ),
    "Cases are counted in {weeks}.": "Os casos são contados em {weeks}.",
    "A sample of {n} people estimates a prevalence of {expected} to within {margin} percentage points, with "
    "{level} confidence ({method}).": (
        "Uma amostra de {n} pessoas estima uma prevalência de {expected} com margem de {margin} pontos "
        "percentuais e confiança de {level} ({method})."
    ),
    "With {size}, the study has {power} power to detect {effect}, at a two-sided level of {alpha} ({method}).": (
        "Com {size}, o estudo tem poder de {power} para detectar {effect}, ao nível bilateral de {alpha} "
        "({method})."
    ),
    "design effect {value}": "efeito do plano de {value}",
    "population of {value}": "população de {value}",
    "{cases} cases and {controls} controls": "{cases} casos e {controls} controles",
    "{n} people ({exposed} in one arm and {unexposed} in the reference arm)": (
        "{n} pessoas ({exposed} em um grupo e {unexposed} no de referência)"
    ),
    "{n} people ({each} in each arm)": "{n} pessoas ({each} em cada grupo)",
    "{count} events": "{count} eventos",
    "{events} among {people}": "{events} entre {people}",
    "{events} and arms of 1 to {ratio}": "{events} e grupos na razão de 1 para {ratio}",
    "a risk ratio of {value} ({own} against {base})": "uma razão de riscos de {value} ({own} contra {base})",
    "an odds ratio of {value} where {base} of controls are exposed": (
        "uma razão de chances de {value}, com {base} dos controles expostos"
    ),
    "a hazard ratio of {value}": "uma razão de taxas de falha de {value}",
    "a difference in means of {value} (SD {sd})": "uma diferença de médias de {value} (DP {sd})",
    "Subgroup": "Subgrupo",
    "Mean (SD); n": "Média (DP); n",
    "p for interaction": "p de interação",
    "Positive if": "Positivo se",
    "Cases/total": "Casos/total",
    "Youden index": "Índice de Youden",
    "People with no date: {count}.": "Pessoas sem data: {count}.",
    "Reference risk": "Risco de referência",
    "Margin": "Margem",
    "Confidence": "Confiança",
    "Allocation ratio": "Razão de alocação",
    "Population": "População",
    "Favours {arm}": "Favorece {arm}",
    "{column}, ISO week": "{column}, semana ISO",
    "{column}, epidemiological week": "{column}, semana epidemiológica",
    "100 − specificity, %": "100 − especificidade, %",
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec": "jan fev mar abr mai jun jul ago set out nov dez",
    "{n} people in groups of 1 to {ratio}": "{n} pessoas em grupos de 1 para {ratio}",
    "Total": "Total",
    # Methods paragraphs
    "risks": "riscos",
    "rates": "taxas",
    "means": "médias",
    "odds ratios": "razões de chances",
    "risk ratios": "razões de riscos",
    "prevalence ratios": "razões de prevalências",
    "rate ratios": "razões de taxas",
    "hazard ratios": "razões de taxas de falha",
    "subdistribution hazard ratios": "razões de taxas de falha da subdistribuição",
    "risk differences": "diferenças de riscos",
    "prevalence differences": "diferenças de prevalências",
    "rate differences": "diferenças de taxas",
    "ratios of means": "razões de médias",
    "mean differences": "diferenças de médias",
    "association": "associação",
    "homogeneity across strata": "homogeneidade entre estratos",
    "any effect in the strata": "qualquer efeito nos estratos",
    "trend": "tendência",
    "a trend in the effect": "tendência do efeito",
    "differences in survival": "diferenças de sobrevida",
    "proportional hazards": "taxas de falha proporcionais",
    "the model's terms": "os termos do modelo",
    "nested models": "modelos aninhados",
    "goodness of fit": "a qualidade do ajuste",
    "the effect": "o efeito",
    "stratum-specific {measures}": "{measures} por estrato",
    "crude {measures}": "{measures} brutas",
    "adjusted {measures}": "{measures} ajustadas",
    "adjusting for {columns}": "ajustando por {columns}",
    "We estimated {what}.": "Estimamos {what}.",
    "We also estimated {what}.": "Estimamos também {what}.",
    "The analysis also gave {what}.": "A análise forneceu ainda {what}.",
    "the {name}": "{name}",
    "with {terms} as terms": "com {terms} como termos",
    "{test} for {purpose}": "{test} para {purpose}",
    "We used {tests}.": "Usamos {tests}.",
    "{what} with {intervals}": "{what} com {intervals}",
    "{what}, all with {intervals}": "{what}, sempre com {intervals}",
    "{level}% confidence intervals": "intervalos de confiança de {level}%",
    "one-sided {level}% confidence intervals": "intervalos de confiança unilaterais de {level}%",
    "{kinds} {measures}": "{measures} {kinds}",
    "{what} in the same way": "{what} do mesmo modo",
    "{what} by {model}": "{what} por {model}",
    "{what} using {model}": "{what} usando {model}",
    "interaction": "interação",
    "whole exposures": "cada exposição como um todo",
    "{count} records": "{count} registros",
    "{count} people": "{count} pessoas",
    "{count} record": "{count} registro",
    "{count} person": "{count} pessoa",
    "Each analysis left out those with missing values, at most {who}.": (
        "Cada análise excluiu quem tinha valores faltantes, no máximo {who}."
    ),
    "We left out {who} with missing values.": "Excluímos {who} com valores faltantes.",
    "No one was left out for missing values.": "Ninguém foi excluído por valores faltantes.",
    "We judged balance by standardised differences, before and after weighting ({method}).": (
        "Avaliamos o balanceamento por diferenças padronizadas, antes e depois da ponderação ({method})."
    ),
    "We summarised characteristics as {summaries}": "Resumimos as características como {summaries}",
    "We counted cases by {column}, in {periods}.": "Contamos os casos por {column}, em {periods}.",
    "The reference standard was {outcome}.": "O padrão de referência foi {outcome}.",
    "We repeated the comparison in subgroups of {columns}.": "Repetimos a comparação em subgrupos de {columns}.",
    "periods of {length}": "períodos de {length}",
    "{column} recorded as “{event}”": "{column} com o valor “{event}”",
    "{text}, among the people with a known value": "{text}, entre as pessoas com valor conhecido",
    "{text}, and compared groups by {ways}": "{text}, e comparamos os grupos por {ways}",
    "For {rows}, {sentence}": "Para {rows}, {sentence}",
    "standardised differences": "diferenças padronizadas",
    # Options of reports, and rows in sentences
    "OR": "OR",
    "RR": "RR",
    "PR": "RP",
    "IRR": "RT",
    "HR": "HR",
    "sHR": "sHR",
    "AUC": "AUC",
    "NNT": "NNT",
    "NNH": "NNH",
    "percentage points": "pontos percentuais",
    "per {per}": "por {per}",
    "Exposure: {exposure}.": "Exposição: {exposure}.",
    "Unexposed": "Não expostos",
    "Percentages are of each row.": "Os percentuais são de cada linha.",
    "Those of missing values are of everyone in the column.": "Os de valores faltantes são de todos na coluna.",
    "Yes": "Sim",
    "No": "Não",
    "Counts from 1 to {most} are hidden.": "Contagens de 1 a {most} foram ocultadas.",
    "An asterisk stands for a value that could reveal one.": "O asterisco substitui um valor que poderia revelá-las.",
    "Area, or difference in area": "Área, ou diferença de área",
    "per SD of {amount}": "por DP de {amount}",
    "per unit": "por unidade",
    "per {amount} units": "por {amount} unidades",
    "{what} for {outcomes}": "{what} para {outcomes}",
    "within each level of {columns}": "em cada nível de {columns}",
    "adjusting for {columns} (other than the exposure itself)": "ajustando por {columns} (exceto a própria exposição)",
    "per standard deviation of {term}": "por desvio padrão de {term}",
    "per {amount} units of {term}": "por {amount} unidades de {term}",
    "Estimates are {amounts}.": "As estimativas são {amounts}.",
    "Those with no value of {columns} (n = {count}) are in no group.": (
        "Quem não tem valor de {columns} (n = {count}) não está em nenhum grupo."
    ),
    "We allowed for the survey's design ({design}), and give counts of people unweighted.": (
        "Consideramos o plano amostral ({design}); as contagens de pessoas não são ponderadas."
    ),
    "crude and adjusted for {columns}": "brutas e ajustadas por {columns}",
    # Measures that the design or the event renames
    "Excess relative prevalence": "Excesso de prevalência relativa",
    "Relative benefit increase": "Aumento relativo do benefício",
    "Relative benefit reduction": "Redução relativa do benefício",
    "prevalences": "prevalências",
    # Tests and errors of models
    "Wald F test": "teste F de Wald",
    "small-sample (HTZ) Wald F test": "teste F de Wald para amostras pequenas (HTZ)",
    "Wald F": "F de Wald",
    "Adjusted Wald": "Wald ajustado",
    "t limits from heteroskedasticity-robust (HC2) errors": (
        "limites t a partir de erros robustos à heterocedasticidade (HC2)"
    ),
    "deviance": "deviance",
    "Pearson's χ² statistic": "estatística χ² de Pearson",
    "Hosmer–Lemeshow statistic": "estatística de Hosmer–Lemeshow",
    "Interaction: {method}, comparing the subgroups' own estimates.": (
        "Interação: {method}, comparando as estimativas dos próprios subgrupos."
    ),
    "No record was left out for missing values.": "Nenhum registro foi excluído por valores faltantes.",
    # Notes that are said once for several rows
    "all": "todos",
    "A subgroup is not adjusted for what is the same throughout it ({columns}).": (
        "Um subgrupo não é ajustado pelo que é constante nele ({columns})."
    ),
    "No test for {column}: each is constant, or has too few values in a group.": (
        "Sem teste para {column}: cada variável é constante ou tem poucos valores em algum grupo."
    ),
    "No test for {column}: each is constant, or has a group in too few of the survey's clusters.": (
        "Sem teste para {column}: cada variável é constante ou tem um grupo em poucos conglomerados da pesquisa."
    ),
    "For each of {column}, a group has under 5 values, so their tests may be inaccurate.": (
        "Para {column}, algum grupo tem menos de 5 valores, e os testes podem ser imprecisos."
    ),
    "The rank tests of {column} are approximate: the engine ranks values in narrow bins.": (
        "Os testes de postos de {column} são aproximados: o motor ordena os valores em faixas estreitas."
    ),
    "This applies to {rows}.": "Isso vale para {rows}.",
    "some of the results": "alguns dos resultados",
    "There too, {sentence}": "Ali também, {sentence}",
    "the crude analysis": "a análise bruta",
    "the adjusted analysis": "a análise ajustada",
    "the overall analysis": "a análise global",
    "The test of interaction compares the subgroups' own estimates.": (
        "O teste de interação compara as estimativas dos próprios subgrupos."
    ),
    "adjusting for {columns} in turn": "ajustando por {columns}, uma variável de cada vez",
    "We left out those with missing values.": "Excluímos quem tinha valores faltantes.",
    "An asterisk stands for a number that could reveal a small count.": (
        "O asterisco substitui um número que poderia revelar uma contagem pequena."
    ),
    "Events/total or {unit}": "Eventos/total ou {unit}",
    "Each of these cautions applies to some of the results.": (
        "Cada uma dessas ressalvas vale para alguns dos resultados."
    ),
    "Some of the analyses did not use this design.": "Algumas das análises não usaram esse plano.",
    "Association with the outcome (among the unexposed): {method}.": (
        "Associação com o desfecho (entre os não expostos): {method}."
    ),
    "Association with the exposure: {method}.": "Associação com a exposição: {method}.",
    "Pooled over {count} imputations.": "Resultados combinados de {count} imputações.",
    "Values are averages over {count} imputations.": "Os valores são médias de {count} imputações.",
    "The imputed results are pooled over {count} imputations.": (
        "Os resultados imputados combinam {count} imputações."
    ),
    "Complete cases": "Casos completos",
    "{count} imputations": "{count} imputações",
    "Imputed": "Imputado",
    "Analysis": "Análise",
    "There were {count} imputations.": "Foram feitas {count} imputações.",
    "There were {count} imputations by chained equations ({iterations} iterations): {methods}.": (
        "Foram feitas {count} imputações por equações encadeadas ({iterations} iterações): {methods}."
    ),
    "There were {count} imputations by chained equations (1 iteration): {methods}.": (
        "Foram feitas {count} imputações por equações encadeadas (1 iteração): {methods}."
    ),
    "the Nelson–Aalen cumulative hazard at {time}": "o risco acumulado de Nelson–Aalen em {time}",
    "the survey's design ({columns})": "o plano amostral ({columns})",
    "The imputation models included {columns}.": "Os modelos de imputação incluíram {columns}.",
    "Each level of {columns} was imputed separately.": (
        "Cada nível de {columns} foi imputado separadamente."
    ),
    "No value needed imputing.": "Nenhum valor precisou ser imputado.",
    "Missing values of {columns} were imputed.": "Os valores faltantes de {columns} foram imputados.",
    "{column} in {amount}": "{column} em {amount}",
    "Missing values were imputed in {count} of all {total} records ({percent}): {columns}.": (
        "Valores faltantes foram imputados em {count} do total de {total} registros ({percent}): {columns}."
    ),
    "values of {column} by {amount}": "os valores de {column} em {amount}",
    "log odds of {column} by {amount}": "o logaritmo das chances de {column} em {amount}",
    "To allow for data missing not at random, the imputation shifted the {shifts}.": (
        "Para considerar dados faltantes não aleatórios, a imputação deslocou {shifts}."
    ),
    "Estimates were pooled by Rubin's rules.": "As estimativas foram combinadas pelas regras de Rubin.",
    "Joint tests of coefficients were pooled by Li, Raghunathan and Rubin's D1.": (
        "Os testes conjuntos de coeficientes foram combinados pelo D1 de Li, Raghunathan e Rubin."
    ),
    "Tests were pooled by Li, Meng, Raghunathan and Rubin's D2.": (
        "Os testes foram combinados pelo D2 de Li, Meng, Raghunathan e Rubin."
    ),
    "Tests with no estimate of their own were pooled by Li, Meng, Raghunathan and Rubin's D2.": (
        "Os testes sem estimativa própria foram combinados pelo D2 de Li, Meng, Raghunathan e Rubin."
    ),
    "One-sided tests were pooled by Rubin's rules on their normal deviates.": (
        "Os testes unilaterais foram combinados pelas regras de Rubin sobre seus escores z."
    ),
    "Counts, percentages and summaries are averages over the imputations.": (
        "Contagens, porcentagens e medidas-resumo são médias das imputações."
    ),
    "Values are averages over the imputations.": "Os valores são médias das imputações.",
    "Counts are averages over the imputations.": "As contagens são médias das imputações.",
    "pooled Wald test": "teste de Wald combinado",
    "Pooled Wald": "Wald combinado",
    "predictive mean matching": "pareamento pela média predita",
    "ratio of discordant pairs with Wald limits and test": (
        "razão de pares discordantes com limites e teste de Wald"
    ),
    "{method} and Wald test": "{method} e teste de Wald",
    "{test} in each imputation": "{test} em cada imputação",
    "Missing information": "Informação faltante",
    "the analysis “{name}”": "a análise “{name}”",
    "We counted the missing values of {columns}.": "Contamos os valores faltantes de {columns}.",
    "Of {total} people, {count} ({percent}) had no value missing.": (
        "De {total} pessoas, {count} ({percent}) não tinham nenhum valor faltante."
    ),
    "{where}, {sentence}": "{where}, {sentence}",
    "Without imputation": "Sem imputação",
    "After imputation": "Após a imputação",
    "Missing, n (%)": "Faltantes, n (%)",
    "Pattern, n (%)": "Padrão, n (%)",
    "Variable": "Variável",
    "Only {columns} missing": "Falta apenas em {columns}",
    "Other patterns": "Outros padrões",
    "conditional maximum-likelihood estimate with Wald limits and test": (
        "estimativa de máxima verossimilhança condicional com limites e teste de Wald"
    ),
    "The threshold and its accuracy are averages of those with each imputation's highest Youden index.": (
        "O ponto de corte e sua acurácia são médias daqueles com o maior índice de Youden em cada imputação."
    ),
    "Missing, %": "Faltantes, %",
    "People with each pattern": "Pessoas com cada padrão",
    "{column} ({count} imputed)": "{column} ({count} imputados)",
    "Each imputation": "Cada imputação",
    "Density": "Densidade",
    "Iteration": "Iteração",
    "Average": "Média",
    "As observed": "Dados observados",
    "A signed number in a name is the shift of that column's imputed values or log odds.": (
        "O número com sinal é o deslocamento dos valores imputados da coluna, ou do logaritmo de suas chances."
    ),
}
