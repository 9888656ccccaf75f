{{- creditmart._check_format(ref('model_list')) }}

select * from {{ ref('model_list') }}
where status in ('candidate', 'champion')
